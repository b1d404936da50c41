package io.actorboot.durable.proof;

import io.actorboot.ActorNode;
import io.actorboot.durable.Durable;
import io.actorboot.durable.autoconfigure.DurableAutoConfiguration;
import io.actorboot.durable.testing.PostgresServer;
import io.actorboot.net.testing.faults.FaultsSuite;
import io.actorboot.net.testing.faults.Hosts;
import io.actorboot.net.testing.faults.Member;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorNetworkAutoConfiguration;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** The nodes are Spring applications that need only PostgreSQL, and some of their keys are durable. */
class FaultsIT extends FaultsSuite {

    private static final List<String> DURABLE_KEYS = List.of("d0", "d1", "d2", "d3", "d4", "d5");

    private PostgresServer postgres;
    private boolean hasOutage;

    @Override
    protected void startCoordinator() {
        if (postgres == null) {
            postgres = new PostgresServer();
        } else {
            postgres.start();
        }
    }

    @Override
    protected void startCoordinator(Hosts on, int memberCount) {
        hasOutage = true; // each test with several hosts cuts some of them off from the database
        postgres = new PostgresServer(on.launcher(1), Hosts.address(1));
    }

    @Override
    protected void crashCoordinator() {
        hasOutage = true;
        postgres.crash();
    }

    @Override
    protected void closeCoordinator() {
        if (postgres != null) {
            postgres.close();
        }
    }

    @Override
    protected int coordinatorPort() {
        return postgres.port;
    }

    @Override
    protected Class<?> main() {
        return Node.class;
    }

    @Override
    protected List<String> addresses() {
        return List.of(postgres.url());
    }

    @Override
    protected boolean isExpectedError(String entry) {
        return hasOutage && entry.contains("database");
    }

    @Override
    protected List<String> durableKeys() {
        return DURABLE_KEYS;
    }

    @Override
    protected Map<String, List<String>> storedOperations() {
        return postgres.query("select actor_key, state::json ->> 'operations' from actor_state").stream()
                .map(row -> row.split("\\|"))
                .collect(Collectors.toMap(row -> row[0], row -> List.of(row[1].split(" "))));
    }

    @ImportAutoConfiguration({
        DataSourceAutoConfiguration.class,
        ActorAutoConfiguration.class,
        ActorNetworkAutoConfiguration.class,
        DurableAutoConfiguration.class
    })
    @Import(Tally.class)
    public static final class Node {
        public static void main(String[] args) throws Exception {
            try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Node.class)
                    .web(WebApplicationType.NONE)
                    .properties(
                            "spring.datasource.url=" + args[3],
                            "spring.datasource.hikari.maximum-pool-size=3",
                            "actor.jdbc.initialize-schema=always",
                            "actor.node.name=" + args[1],
                            "actor.cluster.jdbc.enabled=true",
                            "actor.cluster.jdbc.lease-ttl=" + args[2] + "s",
                            "actor.network.cookie=a cookie for tests",
                            "actor.network.acceptors[0].port=0")
                    .run()) {
                Member.run(Path.of(args[0]), context.getBean(ActorNode.class), DURABLE_KEYS);
            }
        }
    }

    @ActorComponent(name = Member.DURABLE, instances = Instances.PER_KEY)
    static class Tally {
        @Durable
        String operations = "";

        @Durable
        long count;

        @OnCall
        long add(String operation) {
            operations += operation + " ";
            return ++count;
        }
    }
}
