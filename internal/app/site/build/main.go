// Command build makes the viewer for the browser: a folder of static files that any web host can serve.
//
//	go run ./internal/app/site/build -o dist/web [-serve localhost:8080]
package main

import (
	"flag"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/pinion-mbd/pinion/internal/app/site"
)

func main() {
	log.SetFlags(0)
	folder := flag.String("o", "dist/web", "the folder to write")
	address := flag.String("serve", "", "then serve the folder at this address, such as localhost:8080")
	flag.Parse()
	if err := site.Build(*folder); err != nil {
		log.Fatal(err)
	}
	if *address == "" {
		fmt.Printf("Wrote %s. Put it on any web host, or try it with: go run ./internal/app/site/build -serve localhost:8080\n", *folder)
		return
	}
	fmt.Printf("Serving %s at http://%s/\n", *folder, *address)
	server := http.Server{Addr: *address, Handler: http.FileServer(http.Dir(*folder)), ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
