// Package windowtest tests the real window under Xvfb, with real keys and mouse. The tests cannot live
// beside the window itself, as importing it needs a display.
package windowtest
