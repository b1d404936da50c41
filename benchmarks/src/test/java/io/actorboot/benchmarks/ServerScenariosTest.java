package io.actorboot.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The scenarios that need etcd, sockets or a database run at a small size. */
@Tag("long")
class ServerScenariosTest {

    @Test
    void thoseOnEtcdRun() throws Exception {
        ScenariosTest.assumeInstalled("etcdctl");

        assertThat(ClusterBenchmarks.compare(new Comparison(0, 1), 100)).isZero();
        try (EtcdLoad load = new EtcdLoad()) {
            load.measure(2, Duration.ZERO);
        }
    }

    @Test
    void theEchoesRun() {
        assertThatCode(() -> SocketBenchmarks.measure(new Comparison(0, 1), 200, 10))
                .doesNotThrowAnyException();
    }

    @Test
    void theDurableTransfersRun() {
        ScenariosTest.assumeInstalled("psql");

        assertThatCode(() -> DurableBenchmarks.run("durable-transfers", new DurableBenchmarks.Size(50, 1, 100)))
                .doesNotThrowAnyException();
    }

    @Test
    void thoseOfGroupsRun() {
        ScenariosTest.assumeInstalled("escript");

        assertThatCode(() -> {
                    GroupBenchmarks.publish(List.of(Contender.ACTOR_BOOT, Contender.PEKKO_TUNED), 200, 0, 1);
                    GroupBenchmarks.joins(List.of(10, 100), new Comparison(0, 1));
                })
                .doesNotThrowAnyException();
    }

    @Test
    void theLoadOnPostgresRuns() throws IOException {
        ScenariosTest.assumeInstalled("psql");

        try (LocalPostgres postgres = new LocalPostgres()) {
            assertThatCode(() -> new DatabaseLoad(postgres).measure(2, Duration.ofSeconds(1)))
                    .doesNotThrowAnyException();
        }
    }
}
