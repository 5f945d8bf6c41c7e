package main

import (
	"fmt"
	"log"
	"net/http"
	"os"
)

func greet(response http.ResponseWriter, _ *http.Request) {
	fmt.Fprintln(response, "Hello from Go!")
}

func main() {
	port := os.Getenv("PORT")
	if port == "" {
		port = "8080"
	}
	http.HandleFunc("/", greet)
	log.Printf("Listening on port %s", port)
	log.Fatal(http.ListenAndServe(":"+port, nil))
}
