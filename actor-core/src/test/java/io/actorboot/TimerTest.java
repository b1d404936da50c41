package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TimerTest extends TestNode {

    private static final Duration SECOND = Duration.ofSeconds(1);

    @BeforeEach
    void stopTheClock() {
        useManualTime();
    }

    @Test
    void aTimerFiresOnceAfterItsDelayWithItsOwnerAsSender() {
        Puppet owner = puppet();
        Puppet target = puppet();
        Cancellable timer = owner.ask(
                ctx -> ctx.sendAfter(SECOND, target.ref, (Puppet.Action) there -> target.received.add(there.sender())));
        time.advance(SECOND.minusNanos(1));
        assertThat(target.seen()).isEmpty();
        time.advance(Duration.ofHours(1));
        assertThat(target.seen()).containsExactly(owner.ref);
        assertThat(timer.cancel()).isFalse();
        assertThat(node.stats().timers()).isZero();
    }

    @Test
    void aPeriodicTimerFiresUntilItIsCancelled() {
        Puppet owner = puppet();
        Cancellable timer = owner.ask(ctx -> ctx.sendEvery(SECOND, ctx.self(), "tick"));
        for (int n = 1; n <= 3; n++) {
            time.advance(SECOND);
            assertThat(owner.seen()).hasSize(n);
        }
        assertThat(List.of(timer.cancel(), timer.cancel())).containsExactly(true, false);
        time.advance(SECOND);
        assertThat(owner.seen()).hasSize(3);
    }

    @Test
    void aFrozenJvmGivesOneTickNotAThousand() {
        Puppet owner = puppet();
        Cancellable unused = owner.ask(ctx -> ctx.sendEvery(Duration.ofMillis(10), ctx.self(), "tick"));
        time.advance(Duration.ofSeconds(10));
        assertThat(owner.seen()).hasSize(1);
        assertThat(time.delays()).containsExactly(Duration.ofMillis(10));
    }

    @Test
    void aBusyTargetGetsOneTickNotABurst() {
        Puppet owner = puppet();
        owner.run(ctx -> ctx.sendEvery(SECOND, ctx.self(), "tick"));
        Gate gate = block(owner.ref);
        IntStream.range(0, 100).forEach(n -> time.advance(SECOND));
        gate.open();
        assertThat(owner.seen()).hasSize(1);
    }

    @Test
    void aCancelledMessageToOneselfIsNotHandledEvenIfItIsQueued() {
        Puppet owner = puppet(SpawnOptions.named("owner"));
        owner.run(ctx -> {
            List<Cancellable> timers = List.of(
                    ctx.sendAfter(SECOND, ctx.self(), "once"), ctx.sendEvery(SECOND, node.ref("owner"), "often"));
            time.advance(SECOND);
            assertThat(info(owner.ref).mailboxSize()).isEqualTo(2);
            assertThat(timers).allMatch(Cancellable::cancel);
        });
        assertThat(owner.seen()).isEmpty();
    }

    @Test
    void timersEndWithTheirOwner() {
        Puppet owner = puppet();
        Puppet target = puppet();
        owner.run(ctx -> {
            ctx.sendAfter(SECOND, target.ref, "once");
            ctx.sendEvery(SECOND, target.ref, "often");
            ctx.stop();
        });
        exitOf(owner.ref);
        assertThat(time.delays()).isEmpty();
        time.advance(SECOND);
        assertThat(target.seen()).isEmpty();
    }

    @Test
    void aTickThatAFullMailboxRefusesIsADeadLetterAndTheTimerGoesOn() {
        Puppet target = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        puppet().run(ctx -> ctx.sendEvery(SECOND, target.ref, "tick"));
        Gate gate = block(target.ref);
        target.ref.send("fills it");
        time.advance(SECOND);
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).containsExactly("tick");
        gate.open();
        assertThat(target.next()).isEqualTo("fills it");
        time.advance(SECOND);
        assertThat(target.next()).isEqualTo("tick");
    }

    @Test
    @Tag("long")
    void aMillionPendingTimersCostNoThread() throws IOException {
        start(builder -> builder.callTimeout(Duration.ofMinutes(1)));
        Puppet owner = puppet();
        owner.run(ctx -> {
            for (int n = 0; n < 1_000_000; n++) {
                ctx.sendAfter(Duration.ofHours(1), ctx.self(), "later");
            }
            ctx.sendAfter(Duration.ofMillis(1), ctx.self(), "soon");
        });
        assertThat(owner.next()).isEqualTo("soon");
        assertThat(node.stats().timers()).isEqualTo(1_000_000);
        assertThat(threadsOf(node)).hasSizeLessThan(10);
        node.close();
    }
}
