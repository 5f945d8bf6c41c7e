package main

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestAnswersARequest(t *testing.T) {
	response := httptest.NewRecorder()
	greet(response, httptest.NewRequest(http.MethodGet, "/", nil))
	if response.Code != http.StatusOK || response.Body.Len() == 0 {
		t.Fatalf("got status %d and body %q", response.Code, response.Body)
	}
}
