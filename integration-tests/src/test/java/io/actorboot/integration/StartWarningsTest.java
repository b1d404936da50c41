package io.actorboot.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContract;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import java.io.InputStream;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cloud.context.config.annotation.RefreshScope;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.security.access.prepost.PreAuthorize;

/** What cannot work is reported at the start, and the application still starts. */
@ExtendWith(OutputCaptureExtension.class)
class StartWarningsTest {
    @Test
    void aRefreshScopeHasNoEffectAndTheContractCanBeInjected(CapturedOutput output) {
        try (var context = Applications.start(List.of(CounterActor.class))) {
            Counter counter = context.getBean(Counter.class);
            counter.next();
            context.getBean(ContextRefresher.class).refresh();

            assertThat(counter.next()).isEqualTo(2);
            assertThat(output).contains("is marked @RefreshScope, which has no effect");
        }
    }

    @Test
    void aSpreadComponentIsCheckedOnlyInACluster(CapturedOutput output) {
        Applications.start(List.of(ArchiveActor.class)).close();
        assertThat(output).doesNotContain("another node");

        Applications.start(
                        List.of(ArchiveActor.class),
                        "actor.node.name=archive@localhost",
                        "actor.cluster.voters=archive@localhost",
                        "actor.network.cookie=a cookie of some length",
                        "actor.network.registrar.port=" + Applications.freePort())
                .close();

        assertThat(output.getAll().lines())
                .filteredOn(line -> line.contains("another node"))
                .satisfiesExactlyInAnyOrder(
                        line -> assertThat(line).contains("InputStream is a parameter of", "store", "Codec"),
                        line -> assertThat(line).contains("Stream is the result of", "names", "List"),
                        line -> assertThat(line).contains("java.sql.SQLException", "without its fields"),
                        line -> assertThat(line)
                                .contains("method security", "actor.network.propagate-authentication=true"));
    }

    @ActorContract
    interface Counter {
        int next();
    }

    @RefreshScope
    @ActorComponent("counter")
    static class CounterActor implements Counter {
        private int count;

        @Override
        public int next() {
            return ++count;
        }
    }

    @ActorContract
    interface Archive {
        void store(InputStream content, Map<String, LocalDate> labels);

        Stream<String> names() throws SQLException;
    }

    @ActorComponent(name = "archive", instances = Instances.ONE_PER_CLUSTER)
    static class ArchiveActor implements Archive {
        @Override
        @PreAuthorize("hasRole('ADMIN')")
        public void store(InputStream content, Map<String, LocalDate> labels) {}

        @Override
        @OnCall(rejectsWith = SQLException.class)
        public Stream<String> names() {
            return Stream.empty();
        }
    }
}
