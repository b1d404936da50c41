package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RootSupervisorTest extends SupervisorTestBase implements RootSupervisor.Listener {

    private final BlockingQueue<Duration> delays = new LinkedBlockingQueue<>();

    @Override
    public void backingOff(String child, ExitStatus status, int failures, Duration delay) {
        delays.add(delay);
    }

    @Override
    public void backoffEnded(String child) {}

    private void root(ChildSpec... children) {
        supervise(RootSupervisor.of(List.of(children), this));
    }

    @Test
    void aCrashOnACallRestartsAtOnceHoweverOften() {
        root(child("a"), child("b"));
        ActorRef sibling = pidOf("b");
        for (int n = 0; n < 200; n++) {
            assertThatThrownBy(() -> node.ref("a").call(Puppet.crashingCall("bad request")))
                    .isInstanceOf(ActorCrashedException.class);
        }
        assertThat(info(pidOf("a")).restarts()).isEqualTo(200);
        assertThat(pidOf("b")).isEqualTo(sibling);
        assertThat(delays).isEmpty();
    }

    @Test
    void aSuccessBetweenFailuresKeepsThemFromBackingOff() {
        root(child("a"));
        IntStream.range(0, 20).forEach(n -> crash("a"));
        assertThat(states()).containsExactly("a RUNNING");
        assertThat(delays).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMinutesOutageBurnsOnlyAFewOfAThousandQueuedMessages(boolean startNeedsTheDatabase) throws Exception {
        root(child("a"));
        AtomicBoolean down = new AtomicBoolean(true);
        Puppet.Action useDatabase = ctx -> assertThat(down).as("database down").isFalse();
        if (startNeedsTheDatabase) {
            onStart.put("a", useDatabase);
        }
        List<Integer> stored = new CopyOnWriteArrayList<>();
        IntStream.range(0, 1_000)
                .forEach(n -> node.ref("a").send((Puppet.Action) ctx -> {
                    useDatabase.run(ctx);
                    stored.add(n);
                }));

        List<Long> waited = new ArrayList<>();
        while (down.get()) {
            Duration delay = delays.poll(30, TimeUnit.SECONDS);
            waited.add(delay.toMillis());
            down.set(waited.stream().mapToLong(Long::longValue).sum() < 60_000);
            time.awaitAndAdvance(delay);
        }
        assertThat(waited).startsWith(100L, 200L, 400L, 800L, 1_600L, 3_200L, 6_400L, 10_000L, 10_000L);
        int lost = startNeedsTheDatabase ? 1 : 2 + waited.size();
        eventually(() -> assertThat(stored)
                .isEqualTo(IntStream.range(lost, 1_000).boxed().toList()));
        assertThat(deadLetters).hasSize(lost);
    }

    @Test
    void aSupervisorThatKeepsGivingUpBacksOffToo() throws Exception {
        root(ChildSpec.of("inner", with(SupervisorSpec.oneForOne().withIntensity(0, Duration.ofSeconds(1)), "a")));
        IntStream.range(0, 3).forEach(n -> crash("a"));
        assertThat(delays.poll(30, TimeUnit.SECONDS)).isEqualTo(Duration.ofMillis(100));
    }
}
