package io.actorboot.durable.proof;

import io.actorboot.durable.internal.cluster.PostgresCoordinator;
import io.actorboot.durable.testing.Database;
import io.actorboot.net.testing.faults.BusyMember;
import io.actorboot.net.testing.faults.RollingRestartSuite;
import java.nio.file.Path;
import java.time.Duration;

class RollingRestartIT extends RollingRestartSuite {

    @Override
    protected String startCoordinator(Path home) {
        return Database.POSTGRESQL.url(Database.POSTGRESQL.create());
    }

    @Override
    protected void stopCoordinator() {}

    @Override
    protected Class<?> main() {
        return Node.class;
    }

    public static final class Node {
        public static void main(String[] args) throws Exception {
            BusyMember.run(args, PostgresCoordinator.at(args[3], Duration.ofSeconds(10)));
        }
    }
}
