package textfile

import (
	"testing"
	"unicode/utf8"
)

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\x00\xd8"), "")
	f.Add([]byte("\xef\xbb\xbfcaf\xe9"), "")
	f.Add([]byte("\x82\xa0\xff"), "shift_jis")
	f.Add([]byte("caf\xe9"), "utf-8")
	f.Fuzz(func(t *testing.T, data []byte, encoding string) {
		for _, decode := range []func([]byte, string) (Text, error){Decode, DecodeStrictly} {
			if text, err := decode(data, encoding); err == nil && !utf8.ValidString(text.Content) {
				t.Errorf("%q is not UTF-8", text.Content)
			}
		}
	})
}
