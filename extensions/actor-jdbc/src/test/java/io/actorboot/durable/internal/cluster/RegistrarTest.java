package io.actorboot.durable.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Coordinator;
import io.actorboot.durable.testing.Database;
import io.actorboot.durable.testing.TcpProxy;
import io.actorboot.net.testing.RegistrarSuite;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

@Tag("long")
class RegistrarTest extends RegistrarSuite {

    private final String name = Database.POSTGRESQL.create();
    private final JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(Database.POSTGRESQL.url(name)));
    private TcpProxy proxy;
    private String url;

    @BeforeEach
    void makeTables() throws IOException {
        proxy = new TcpProxy(Database.POSTGRESQL.port());
        url = Database.POSTGRESQL.url(proxy.port(), name);
        coordinator();
    }

    @AfterEach
    void stop() throws IOException {
        closeMembers();
        proxy.close();
        eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .map(Thread::getName)
                .noneMatch(thread -> thread.startsWith("actor-cluster-")));
    }

    @Override
    protected Coordinator coordinator() {
        return PostgresCoordinator.at(url, Duration.ofSeconds(10));
    }

    @Override
    protected Coordinator hasty() {
        return PostgresCoordinator.at(url, Duration.ofSeconds(2));
    }

    @Override
    protected void setLimit(String cluster, String node, Object value) {
        jdbc.update("insert into actor_cluster_config values (?, ?)", keyOfLimit(cluster, node), textOf(value));
    }

    @Override
    protected void whileItIsDown(Runnable code) {
        proxy.setDown(true);
        code.run();
        proxy.setDown(false);
    }

    @Test
    void aNodeThatHasJustRegisteredIsFoundBeforeTheNextPoll() {
        ActorNode a = join("a");
        for (int i = 0; i < 10; i++) {
            ActorNode late = join("n" + i);
            late.spawn(Where::new, SpawnOptions.named("where"));

            assertThat(a.ref("where", late.name()).call("?", String.class)).isEqualTo(late.name());
        }
    }
}
