package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoppingTest extends SupervisorTestBase {

    private static ChildSpec stoppingAt(String name, Gate gate) {
        return ChildSpec.of(name, () -> Puppet.stoppingWith(ctx -> gate.pass()));
    }

    private void assertEndsWithNoChildLeft(ExitStatus.Kind kind) {
        CompletableFuture<Long> left =
                node.whenExited(supervisor).thenApply(status -> node.stats().processes());
        assertThat(exitOf(supervisor).kind()).isEqualTo(kind);
        assertThat(within(left)).isZero();
    }

    @Test
    void childrenStopTogetherAndTheSupervisorEndsAfterThem() {
        List<Gate> gates = List.of(gate(), gate());
        supervise(SupervisorSpec.oneForOne()
                .withChild(stoppingAt("a", gates.get(0)))
                .withChild(stoppingAt("b", gates.get(1))));
        node.exit(supervisor, ExitStatus.failure("from a stranger"));
        gates.forEach(Gate::awaitArrival);
        assertThat(node.whenExited(supervisor)).isNotDone();
        CompletableFuture<ExitStatus> child = node.whenExited(node.ref("a"));
        gates.forEach(Gate::open);
        assertEndsWithNoChildLeft(ExitStatus.Kind.FAILED);
        assertThat(within(child)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void withKeepOrderTheyStopOneAtATimeFromLastToFirst() {
        Gate gate = gate();
        supervise(with(SupervisorSpec.oneForOne().withKeepOrder(true), "a", "b").withChild(stoppingAt("c", gate)));
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        gate.awaitArrival();
        assertThat(node.ref("b").call("alive", String.class)).isEqualTo("alive");
        gate.open();
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
        assertThat(journal).endsWith("-b", "-a");
    }

    @Test
    void aChildThatTrapsExitsStopsAllTheSame() {
        onStart.put("a", ctx -> ctx.trapExits(true));
        supervise(with(SupervisorSpec.oneForOne(), "a"));
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
    }

    @Test
    void aChildThatNeverReturnsIsKilledAfterFiveSecondsButASupervisorIsWaitedFor() {
        SupervisorSpec inner =
                SupervisorSpec.oneForOne().withChild(child("patient").withStopTimeout(Duration.ofMinutes(1)));
        supervise(with(SupervisorSpec.oneForOne(), "stuck").withChild(ChildSpec.of("inner", inner)));
        ActorRef stuck = pidOf("stuck");
        ActorRef patient = pidOf("patient");
        ActorRef innerPid = info(node.ref("inner")).ref();
        block(stuck);
        Gate gate = block(patient);
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMinutes(1)));
        time.awaitAndAdvance(Duration.ofSeconds(5));
        assertThat(exitOf(stuck).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        time.advance(Duration.ofSeconds(30));
        gate.open();
        assertThat(List.of(exitOf(patient), exitOf(innerPid))).containsOnly(ExitStatus.SHUTDOWN);
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
    }

    @ParameterizedTest
    @EnumSource(names = {"ONE_FOR_ONE", "ALL_FOR_ONE"})
    void aChildThatIsStillStartingIsKilledAtItsStopTimeout(Strategy strategy) {
        supervise(SupervisorSpec.of(strategy).withChild(child("a").withStopTimeout(Duration.ofSeconds(1))));
        Gate gate = gate();
        onStart.put("a", ctx -> gate.pass());
        crash("a");
        gate.awaitArrival();
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofSeconds(1));
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
    }

    @Test
    void noChildOutlivesAKilledSupervisor() {
        supervise(with(SupervisorSpec.oneForOne(), "idle")
                .withChild(ChildSpec.of("inner", with(SupervisorSpec.oneForOne(), "stubborn"))));
        Gate gate = gate();
        node.ref("stubborn").send((Puppet.Action) ctx -> gate.passIgnoringInterrupts());
        gate.awaitArrival();
        ActorRef idle = pidOf("idle");
        node.kill(supervisor);
        assertThat(exitOf(idle).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        eventually(() -> assertThat(info(supervisor).details().waitingFor()).isNotNull());
        eventually(
                () -> assertThat(info(node.ref("inner")).details().waitingFor()).isNotNull());
        time.advance(Duration.ofSeconds(2));
        assertEndsWithNoChildLeft(ExitStatus.Kind.KILLED);
    }

    @Test
    void anExitSignalFromAChildDoesNotStopIt() {
        supervise(with(SupervisorSpec.oneForOne(), "a"));
        node.ref("a").call((Puppet.Question<Object>) ctx -> {
            node.exit(ctx.parent().orElseThrow(), ExitStatus.failure("from below"));
            return null;
        });
        assertThat(states()).containsExactly("a RUNNING");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallToASiblingThatStopsFailsAtOnceWithItsStatus(boolean alreadyQueued) {
        supervise(with(SupervisorSpec.oneForOne(), "a", "b"));
        ActorRef a = pidOf("a");
        Gate inA = block(a);
        Gate inB = gate();
        CompletableFuture<Throwable> failure = node.ref("b").callAsync((Puppet.Question<Throwable>) ctx -> {
            inB.pass();
            return catchThrowable(() -> pidOf("a"));
        });
        inB.awaitArrival();
        if (alreadyQueued) {
            inB.open();
            eventually(() -> assertThat(info(a).mailboxSize()).isEqualTo(1));
        }
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        eventually(() -> assertThat(info(supervisor).details().waitingFor()).isNotNull());
        inA.open();
        exitOf(a);
        inB.open();
        assertThat(((NoSuchActorException) within(failure)).exitStatus()).contains(ExitStatus.SHUTDOWN);
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
    }

    @Test
    void aConstructorThatBlocksHoldsUpNeitherSiblingsNorTheStop() {
        Gate gate = gate();
        AtomicInteger made = new AtomicInteger();
        supervise(with(SupervisorSpec.oneForOne(), "quick")
                .withChild(ChildSpec.of("slow", () -> {
                            if (made.incrementAndGet() > 1) {
                                gate.pass();
                            }
                            return new Puppet();
                        })
                        .withStopTimeout(Duration.ofSeconds(1))));
        crash("slow");
        gate.awaitArrival();
        crash("quick");
        pidOf("quick");
        node.exit(supervisor, ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofSeconds(1));
        assertEndsWithNoChildLeft(ExitStatus.Kind.SHUTDOWN);
    }

    @Test
    void aSignalThatOnlyCarriesKilledStopsTheChildrenInTheUsualWay() {
        supervise(with(SupervisorSpec.oneForOne(), "a"));
        ActorRef a = pidOf("a");
        node.exit(supervisor, ExitStatus.of(ExitStatus.Kind.KILLED, "its parent was killed", null));
        assertThat(exitOf(a)).isEqualTo(ExitStatus.SHUTDOWN);
    }
}
