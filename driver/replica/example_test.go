package replica_test

import (
	"context"
	"log"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/driver/replica"
)

// This writes to a primary, and reads that write from a replica. It needs a NATS server with JetStream.
func Example() {
	ctx, config := context.Background(), replica.Config{Name: "shop"}
	conn, err := nats.Connect(nats.DefaultURL, nats.MaxReconnects(-1))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()

	primary, err := replica.OpenPrimary(ctx, conn, "shop.db", config)
	if err != nil {
		log.Fatal(err)
	}
	defer primary.Close()
	reader, err := replica.OpenReplica(ctx, conn, "copy.db", config)
	if err != nil {
		log.Fatal(err)
	}
	defer reader.Close()

	if _, err := primary.DB().Exec("CREATE TABLE item (name TEXT); INSERT INTO item VALUES ('tea')"); err != nil {
		log.Fatal(err)
	}
	if err := reader.WaitFor(ctx, primary.Position()); err != nil {
		log.Fatal(err)
	}
	var name string
	if err := reader.DB().QueryRow("SELECT name FROM item").Scan(&name); err != nil {
		log.Fatal(err)
	}
	log.Print(name)
}
