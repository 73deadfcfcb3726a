package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

const clean = "title = \"Manivela à mão\"\nangle = \"90°\"\ngap = \"5 µm\"\n"

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, encoding := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "bare UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "bare UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := encoding.NewEncoder().String(strings.ReplaceAll(clean, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode([]byte(data)); got != clean || err != nil {
				t.Errorf("%s with %q gives %q (%v)", name, end, got, err)
			}
		}
	}
	for name, data := range map[string]string{"decomposed": norm.NFD.String(clean), "mixed": strings.Replace(clean, "°", "\xb0", 1)} {
		if got, err := Decode([]byte(data)); got != clean || err != nil {
			t.Errorf("%s gives %q (%v)", name, got, err)
		}
	}
}

func TestReadRefusesWhatIsNotText(t *testing.T) {
	folder := t.TempDir()
	for content, want := range map[string]string{"PK\x03\x04": "workbook", "\x89PNG\x00\x00\x00\x0d": "not a text file", strings.Repeat("x", 101): "limit"} {
		path := filepath.Join(folder, "file")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path, 100); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%q gives %v, want %q", content, err, want)
		}
	}
	if _, err := Read(folder, 100); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder gives %v", err)
	}
	if _, err := Read(filepath.Join(folder, "none"), 100); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}
