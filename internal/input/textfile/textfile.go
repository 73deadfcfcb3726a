// Package textfile turns files into text, however an editor or a spreadsheet saved them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// Read returns the decoded text of a file of at most limit bytes. Its errors start with the path.
func Read(path string, limit int64) (string, error) {
	data, err := readBytes(path, limit)
	var text string
	if err == nil {
		text, err = Decode(data)
	}
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func readBytes(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.New("this is a folder: name a file in it")
	} else if err == nil && info.Size() > limit {
		return nil, TooLarge(limit)
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(data)) > limit {
		return nil, TooLarge(limit)
	}
	return data, err
}

// TooLarge returns the refusal of a file of more than limit bytes.
func TooLarge(limit int64) error {
	return fmt.Errorf("the file is larger than the limit of %.4g MB: check that it is the right file, or split it", float64(limit)/(1<<20))
}

// Decode reads UTF-8, UTF-16 in either order, or Windows-1252, with or without a byte-order mark.
// The result has "\n" between lines and its accents composed, so that names that look alike are alike.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", errors.New("this is a workbook, a document or an archive, not text: save it as plain text or CSV")
	}
	text, err := toUTF8(data)
	if err != nil || strings.ContainsRune(text, 0) {
		return "", errors.New("this is not a text file: save it as plain text in UTF-8")
	}
	text = strings.TrimSuffix(strings.TrimLeft(text, "\uFEFF"), "\x1a")
	return norm.NFC.String(lineEnds.Replace(text)), nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func toUTF8(data []byte) (string, error) {
	if wide := utf16Of(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		return string(decoded), err
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	// Line by line, because a file edited on two systems holds both encodings.
	var text strings.Builder
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte("\uFEFF"))) {
		if utf8.Valid(line) {
			text.Write(line)
			continue
		}
		for _, b := range line {
			text.WriteRune(charmap.Windows1252.DecodeByte(b))
		}
	}
	return text.String(), nil
}

// utf16Of recognises UTF-16 by its mark or, without one, by the zero bytes of its ASCII characters.
func utf16Of(data []byte) encoding.Encoding {
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), zeros[1] > len(head)/4 && zeros[0] <= len(head)/16:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), zeros[0] > len(head)/4 && zeros[1] <= len(head)/16:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
