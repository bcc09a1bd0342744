package sendings

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
)

// derive makes 32 bytes for one purpose. Without the key they tell nothing of the content, which may hold a password.
func (s Sending) derive(purpose string, content []byte) []byte {
	mac := hmac.New(sha256.New, []byte(s.Key))
	mac.Write(fmt.Appendf(nil, "%s %q %x", purpose, s.Scope, content))
	return mac.Sum(nil)
}

func (s Sending) id() []byte { return s.derive("id", nil) }

func (s Sending) fingerprint() []byte { return s.derive("fingerprint", s.Content) }

// cipher hides an answer, which may hold a token or a session's cookie, from all who cannot repeat the request.
func (s Sending) cipher() cipher.AEAD {
	block, _ := aes.NewCipher(s.derive("seal", s.Content)) // 32 bytes are a valid key
	aead, _ := cipher.NewGCMWithRandomNonce(block)         // the block is AES
	return aead
}

func (s Sending) seal(answer []byte) []byte { return s.cipher().Seal(nil, nil, answer, nil) }

func (s Sending) unseal(sealed []byte) ([]byte, error) { return s.cipher().Open(nil, nil, sealed, nil) }
