package viewer

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheManualsAnimationsStaySmall(t *testing.T) {
	for _, name := range []string{"dvdm", "clutch", "cvt"} {
		info, err := os.Stat(filepath.Join("..", "docs", "images", name+".gif"))
		if err != nil {
			t.Fatal(err)
		}
		if info.Size() >= 1.5e6 {
			t.Errorf("%s takes %d bytes", info.Name(), info.Size())
		}
	}
}
