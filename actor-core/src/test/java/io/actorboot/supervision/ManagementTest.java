package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ManagementTest extends SupervisorTestBase {

    @Test
    void newArgumentsHoldForLaterRestarts() {
        Supervisor management = supervise(SupervisorSpec.oneForOne()
                .withAutoShutdown(false)
                .withChild(child("a").withArgs("old")));
        end("a", ActorContext::stop);
        assertThat(management.startChild("a", "new")).isEqualTo(pidOf("a"));
        crash("a");
        assertThat(management.children().getFirst().lastExit().orElseThrow().cause())
                .hasMessage("crash of a");
        assertThat(journal).containsExactly("+a[old]", "-a", "+a[new]", "-a", "+a[new]");
    }

    @Test
    void childrenAreAddedDisabledEnabledAndRemoved() {
        Supervisor management = supervise(SupervisorSpec.restForOne().withRestart(Restart.PERMANENT));
        management.addChild(child("a"));
        management.addChild(child("b"));
        management.disableChild("b");
        crash("a");
        assertThat(states()).containsExactly("a RUNNING", "b DISABLED");
        assertThat(node.ref("b").send("hi")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        management.enableChild("b");
        management.enableChild("b");
        management.removeChild("a");
        assertThat(states()).containsExactly("b RUNNING");
        assertThat(journal).containsExactly("+a", "+b", "-b", "-a", "+a", "+b", "-a");
        assertThat(node.stats().names()).isEqualTo(2);
    }

    @Test
    void disablingATemplateStopsAllItsInstances() {
        Supervisor management = supervise(with(SupervisorSpec.simpleOneForOne(), "x"));
        management.addChild(child("y"));
        Stream.of("x", "y", "x").forEach(management::startChild);
        management.disableChild("x");
        assertThat(states()).containsExactly("y RUNNING");
        assertThatThrownBy(() -> management.startChild("x")).hasMessageContaining("DISABLED");
        management.enableChild("x");
        management.startChild("x");
        assertThat(states()).containsExactly("y RUNNING", "x RUNNING");
    }

    @Test
    void aBadRequestOrAFailedStartHarmsNoOne() {
        Supervisor management = supervise(with(SupervisorSpec.oneForOne(), "a"));
        puppet(SpawnOptions.named("taken"));
        onStart.put("broken", Puppet.crash("no start"));
        assertThatThrownBy(() -> management.startChild("typo"))
                .isInstanceOf(CallRejectedException.class)
                .hasMessageContainingAll("'typo'", "[a]");
        assertThatThrownBy(() -> management.startChild("a")).hasMessageContaining("RUNNING");
        assertThatThrownBy(() -> management.removeChild(null)).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> management.addChild(null)).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> management.addChild(child("a"))).isInstanceOf(CallRejectedException.class);
        assertThatThrownBy(() -> management.addChild(child("taken"))).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> management.addChild(ChildSpec.of("unregistered")))
                .isInstanceOf(SpawnException.class);
        assertThatThrownBy(() -> management.addChild(child("broken")))
                .isInstanceOf(SpawnException.class)
                .hasRootCauseMessage("no start");
        assertThat(states()).containsExactly("a RUNNING");
        assertThat(node.stats().names()).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"ONE_FOR_ONE", "REST_FOR_ONE"})
    void aRequestMadeDuringARestartWaitsForIt(Strategy strategy) {
        supervise(with(SupervisorSpec.of(strategy), "a"));
        Gate gate = gate();
        onStart.put("a", ctx -> gate.pass());
        crash("a");
        gate.awaitArrival();
        CompletableFuture<List<String>> request = inBackground(this::states);
        awaitState(supervisor, ProcessState.WAITING);
        assertThat(request).isNotDone();
        gate.open();
        assertThat(within(request)).containsExactly("a RUNNING");
    }

    @Test
    void aChildThatAsksToBeStoppedLearnsOfTheDeadlock() {
        Supervisor management = supervise(with(SupervisorSpec.oneForOne(), "a"));
        assertThat(node.ref("a")
                        .call((Puppet.Question<Throwable>) ctx -> catchThrowable(() -> management.disableChild("a"))))
                .isInstanceOf(DeadlockException.class);
        assertThat(states()).containsExactly("a DISABLED");
    }

    @Test
    void aChildOfAGroupDoesNotStartWhileAnEarlierOneBacksOff() {
        Backoff backoff = Backoff.of(Duration.ofHours(1), Duration.ofHours(1));
        Supervisor management = supervise(with(SupervisorSpec.restForOne().withBackoff(backoff), "a", "b"));
        management.disableChild("b");
        crash("a");

        assertThatThrownBy(() -> management.enableChild("b")).hasMessageContaining("'a' waits to be restarted");
        assertThatThrownBy(() -> management.addChild(child("c"))).hasMessageContaining("'a' waits to be restarted");
        assertThat(states()).containsExactly("a RESTARTING", "b DISABLED");
    }

    @Test
    void removingTheChildThatKeptItAliveEndsTheSupervisor() {
        ActorRef ref = node.spawn(with(SupervisorSpec.oneForOne(), "a", "b"));
        ref.as(Supervisor.class).disableChild("b");
        CompletableFuture<ExitStatus> ended = node.whenExited(node.ref("a"));
        node.exit(node.ref("a"), ExitStatus.NORMAL);
        within(ended);

        ref.as(Supervisor.class).removeChild("b");

        assertThat(exitOf(ref)).isEqualTo(ExitStatus.NORMAL);
    }

    @Test
    void optionsWithoutArgumentsKeepAChildsOwn() {
        supervise(
                SupervisorSpec.oneForOne().withChild(child("a").withArgs("kept").withOptions(SpawnOptions.defaults())));

        assertThat(journal).containsExactly("+a[kept]");
    }
}
