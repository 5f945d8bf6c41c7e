package main

import (
	"cmp"
	"log"
	"net/http"
	"os"

	"example.test/shop/internal/pages"
	"github.com/go-chi/chi/v5"
)

func main() {
	router := chi.NewRouter()
	router.Get("/", pages.Index)
	log.Fatal(http.ListenAndServe(":"+cmp.Or(os.Getenv("PORT"), "8070"), router))
}
