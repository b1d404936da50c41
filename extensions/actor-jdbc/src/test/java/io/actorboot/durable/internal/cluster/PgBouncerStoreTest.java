package io.actorboot.durable.internal.cluster;

import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.PostgresServer;
import io.actorboot.spi.cluster.Store;
import io.actorboot.testing.StoreSuite;
import org.junit.jupiter.api.Tag;

/** Each transaction may run on another connection to the server. The URL asks for nothing special. */
@Tag("long")
class PgBouncerStoreTest extends StoreSuite {

    private final String url = PostgresServer.url(Database.PGBOUNCER.port(), Database.PGBOUNCER.create());

    @Override
    protected Store.Provider provider() {
        return PostgresCoordinator.at(url, timeToLive());
    }
}
