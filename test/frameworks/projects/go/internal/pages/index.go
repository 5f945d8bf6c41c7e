package pages

import (
	"io"
	"net/http"
)

func Index(response http.ResponseWriter, request *http.Request) {
	io.WriteString(response, "first answer")
}
