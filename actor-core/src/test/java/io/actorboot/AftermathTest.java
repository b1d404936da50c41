package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What callers and counts learn after a process has ended in an awkward place. */
class AftermathTest extends TestNode {

    @Test
    void aCallThatWasForwardedIsStillAnsweredAfterTheForwarderHasCrashed() {
        CompletableFuture<Reply> deferred = new CompletableFuture<>();
        Puppet target = puppet();
        ActorRef forwarder = node.spawn(() -> new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) {
                ctx.forward(target.ref);
                deferred.join();
                throw new IllegalStateException("planned");
            }
        });
        CompletableFuture<Object> answer =
                forwarder.callAsync((Puppet.Question<Object>) ctx -> deferred.complete(ctx.deferReply()));
        exitOf(forwarder);

        within(deferred).send("done");

        assertThat(within(answer)).isEqualTo("done");
    }

    @Test
    void aNamesRefSaysHowItsProcessHasEnded() {
        Puppet puppet = puppet(SpawnOptions.named("brief"));
        ActorRef name = node.ref("brief");
        name.send(Puppet.crash("planned"));
        ExitStatus status = exitOf(puppet.ref);

        assertThatThrownBy(() -> name.call("hi", String.class))
                .isInstanceOfSatisfying(
                        NoSuchActorException.class,
                        e -> assertThat(e.exitStatus()).contains(status));
    }

    @Test
    void aNameInABackOffSaysThatItWaitsAndWhy() {
        node.spawn(SupervisorSpec.oneForOne()
                .withBackoff(Backoff.of(Duration.ofHours(1), Duration.ofHours(1)))
                .withChild(ChildSpec.of("stock", Puppet::new)));
        CompletableFuture<ExitStatus> end = node.whenExited(node.ref("stock"));
        node.ref("stock").send(Puppet.crash("the database is down"));
        within(end);

        assertThatThrownBy(() -> node.inspect(node.ref("stock")))
                .hasMessageContainingAll("waits to be restarted", "the database is down");
    }

    @Test
    void anOnStopThatBlocksAfterAKillIsInterruptedInTheEnd() {
        useManualTime();
        Gate gate = gate();
        CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
        ActorRef ref = node.spawn(() -> Puppet.stoppingWith(ctx -> {
            try {
                gate.pass();
            } catch (InterruptedException e) {
                interrupted.complete(true);
            }
        }));
        node.kill(ref);
        gate.awaitArrival();

        time.awaitAndAdvance(Duration.ofSeconds(2));

        assertThat(within(interrupted)).isTrue();
    }

    @Test
    void theMessageOfAnAbandonedHandlerIsOneDeadLetter() {
        useManualTime();
        Gate gate = gate();
        ActorRef ref = puppet().ref;
        Puppet.Action stuck = ctx -> {
            gate.passIgnoringInterrupts();
            throw new IllegalStateException("at last");
        };
        ref.send(stuck);
        gate.awaitArrival();
        node.kill(ref);

        time.awaitAndAdvance(Duration.ofSeconds(2));
        exitOf(ref);

        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly(stuck);
        gate.open();
        node.close();
        eventually(() -> assertThat(threadsOf(node)).isEmpty());
        assertThat(deadLetters).hasSize(1);
    }

    @Test
    void soIsThatOfItsOwnTimer() {
        useManualTime();
        Gate gate = gate();
        Puppet puppet = puppet();
        Puppet.Action stuck = ctx -> gate.passIgnoringInterrupts();
        puppet.run(ctx -> ctx.sendAfter(Duration.ofSeconds(1), ctx.self(), stuck));
        time.awaitAndAdvance(Duration.ofSeconds(1));
        gate.awaitArrival();
        node.kill(puppet.ref);

        time.awaitAndAdvance(Duration.ofSeconds(2));
        exitOf(puppet.ref);

        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly(stuck);
    }

    @Test
    void butNotOneThatItHasForwarded() {
        useManualTime();
        Gate gate = gate();
        Puppet next = puppet();
        ActorRef ref = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ctx.forward(next.ref);
                gate.passIgnoringInterrupts();
            }
        });
        ref.send("passed on");
        gate.awaitArrival();
        node.kill(ref);

        time.awaitAndAdvance(Duration.ofSeconds(2));
        exitOf(ref);

        assertThat(next.next()).isEqualTo("passed on");
        assertThat(deadLetters).isEmpty();
    }
}
