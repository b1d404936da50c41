package io.actorboot.durable.internal.cluster;

import io.actorboot.cluster.Coordinator;
import io.actorboot.durable.testing.Database;
import io.actorboot.net.testing.RollingSuite;
import java.time.Duration;

class RollingTest extends RollingSuite {

    private final String url = Database.POSTGRESQL.url(Database.POSTGRESQL.create());

    @Override
    protected Coordinator coordinator() {
        return PostgresCoordinator.at(url, Duration.ofSeconds(10));
    }
}
