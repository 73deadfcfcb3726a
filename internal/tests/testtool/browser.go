package testtool

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"
)

// Tab is a page of headless Chromium, served from a folder on localhost.
type Tab struct {
	*rod.Page
	site string

	mutex      sync.Mutex
	complaints []string
}

// OpenTab starts a browser for the rest of the test. The test fails if a page logs an error, throws,
// opens a dialog, or asks for anything from another site.
func OpenTab(t *testing.T, folder string) *Tab {
	t.Helper()
	program := Find(t, "chromium", "chromium-browser", "google-chrome")
	server := httptest.NewServer(http.FileServer(http.Dir(folder)))
	t.Cleanup(server.Close)
	start := launcher.New().Bin(program).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-quic").Set("disable-component-update").Set("use-angle", "swiftshader").Set("enable-unsafe-swiftshader")
	address, err := start.Launch()
	if err != nil {
		t.Fatal(err)
	}
	browser := rod.New().ControlURL(address).MustConnect()
	tab := &Tab{Page: browser.MustPage().MustSetViewport(1400, 720, 1, false).Timeout(3 * time.Minute), site: server.URL}
	go tab.listen()()
	t.Cleanup(func() {
		browser.MustClose()
		start.Cleanup()
		tab.mutex.Lock()
		defer tab.mutex.Unlock()
		for _, complaint := range tab.complaints {
			t.Error("in the browser:", complaint)
		}
	})
	return tab
}

// Visit loads a page of the folder.
func (tab *Tab) Visit(path string) { tab.MustNavigate(tab.site + "/" + path).MustWaitLoad() }

func (tab *Tab) listen() (wait func()) {
	complain := func(wrong bool, what ...any) {
		tab.mutex.Lock()
		defer tab.mutex.Unlock()
		if wrong {
			tab.complaints = append(tab.complaints, fmt.Sprintln(what...))
		}
	}
	return tab.EachEvent(
		func(e *proto.RuntimeConsoleAPICalled) {
			for _, argument := range e.Args { // a Go program's standard error arrives as a plain log entry
				complain(true, e.Type, argument.Value, argument.Description)
			}
		},
		func(e *proto.RuntimeExceptionThrown) {
			complain(true, e.ExceptionDetails.Text, e.ExceptionDetails.Exception.Description)
		},
		func(e *proto.LogEntryAdded) { complain(e.Entry.Level == proto.LogLogEntryLevelError, e.Entry.Text) },
		func(e *proto.PageJavascriptDialogOpening) { complain(true, "a dialog opened:", e.Message) },
		func(e *proto.NetworkRequestWillBeSent) {
			local := func(prefix string) bool { return strings.HasPrefix(e.Request.URL, prefix) }
			complain(!slices.ContainsFunc([]string{tab.site, "data:", "blob:"}, local), "a request for", e.Request.URL)
		},
	)
}
