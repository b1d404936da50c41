package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MailTest extends TestNode {

    @Test
    void higherQueuesAreServedFirstAndEachKeepsItsOrder() {
        Puppet puppet = puppet();
        Gate gate = block(puppet.ref);
        for (int n = 1; n <= 2; n++) {
            for (MessagePriority priority : MessagePriority.values()) {
                puppet.ref.withPriority(priority).send(priority + " " + n);
            }
        }
        assertThat(info(puppet.ref).details().queues())
                .containsExactly(entry("urgent", 2), entry("system", 2), entry("main", 2), entry("log", 0));
        gate.open();
        assertThat(puppet.seen()).containsExactly("URGENT 1", "URGENT 2", "HIGH 1", "HIGH 2", "NORMAL 1", "NORMAL 2");
    }

    @Test
    void aProcessHasADefaultPriorityWhichARefOverrides() {
        Puppet target = puppet();
        Gate gate = block(target.ref);
        puppet().run(ctx -> {
            target.ref.send("first");
            ctx.setSendPriority(MessagePriority.HIGH);
            target.ref.withPriority(MessagePriority.NORMAL).send("second");
            target.ref.withTimeout(Duration.ofSeconds(1)).send("third");
        });
        gate.open();
        assertThat(target.seen()).containsExactly("third", "first", "second");
    }

    @Test
    void viewsAreEqualToTheOriginal() {
        ActorRef ref = puppet().ref;
        ActorRef view = ref.withTimeout(Duration.ofSeconds(1)).withPriority(MessagePriority.HIGH);
        assertThat(view).isEqualTo(ref).hasSameHashCodeAs(ref).isNotEqualTo(puppet().ref);
        assertThatIllegalArgumentException().isThrownBy(() -> ref.withTimeout(Duration.ZERO));
    }

    @Test
    void handledAndRefusedAddUpAtABlockedProcess() {
        useManualTime();
        Puppet puppet = puppet(SpawnOptions.named("small").withMailboxCapacity(10));
        Gate gate = block(puppet.ref);
        List<Delivery> results =
                IntStream.range(0, 1_000).mapToObj(puppet.ref::send).toList();
        gate.open();

        eventually(() -> assertThat(puppet.received)
                .containsExactlyElementsOf(IntStream.range(0, 10).boxed().toList()));
        assertThat(results).filteredOn(Delivery.MAILBOX_FULL::equals).hasSize(990);
        assertThat(NodeInspector.of(node).deadLetters(DeadLetter.Reason.MAILBOX_FULL))
                .isEqualTo(990);
        assertThat(logged("Dead letter (MAILBOX_FULL): Integer from outside to " + puppet.ref))
                .hasSize(5);
        time.advance(Duration.ofSeconds(10));
        assertThat(logged("985 more dead letters (MAILBOX_FULL)")).hasSize(1);
        assertThatThrownBy(results.getLast()::orThrow).isInstanceOf(MailboxFullException.class);
    }

    @Test
    void theCapacityBoundsEachQueueButNotSignalsOrNotices() {
        Puppet puppet = puppet(SpawnOptions.defaults().withMailboxCapacity(1));
        Puppet watched = puppet();
        puppet.run(ctx -> {
            ctx.trapExits(true);
            ctx.monitor(watched.ref, MessagePriority.NORMAL);
        });
        Gate gate = block(puppet.ref);
        for (MessagePriority priority : MessagePriority.values()) {
            ActorRef view = puppet.ref.withPriority(priority);
            assertThat(List.of(view.send(priority), view.send(priority)))
                    .containsExactly(Delivery.ACCEPTED, Delivery.MAILBOX_FULL);
        }
        node.exit(puppet.ref, ExitStatus.NORMAL);
        node.kill(watched.ref);
        exitOf(watched.ref);
        gate.open();
        eventually(() -> assertThat(puppet.received)
                .extracting(message -> message.getClass().getSimpleName())
                .containsExactly("MessagePriority", "Exit", "MessagePriority", "MessagePriority", "Down"));
    }

    @Test
    void anUnboundedMailboxThatPasses100000IsReportedOnceAMinute() {
        useManualTime();
        Puppet puppet = puppet(SpawnOptions.named("deep"));
        Gate gate = block(puppet.ref);
        assertThat(IntStream.range(0, 100_000).mapToObj(puppet.ref::send).distinct())
                .containsExactly(Delivery.ACCEPTED);
        assertThat(logged("has passed")).isEmpty();
        assertThat(List.of(puppet.ref.send(1), puppet.ref.send(2))).containsOnly(Delivery.ACCEPTED);
        assertThat(logged("has passed 100000")).singleElement().asString().contains("'deep'");
        time.advance(Duration.ofMinutes(1));
        puppet.ref.send(3);
        assertThat(logged("has passed 100000")).hasSize(2);
        gate.open();
        assertThat(puppet.seen().size()).isEqualTo(100_003);
    }

    @Test
    void nullIsRefused() {
        ActorRef ref = puppet().ref;
        assertThatNullPointerException().isThrownBy(() -> ref.send(null)).withMessage("message");
        assertThatNullPointerException().isThrownBy(() -> ref.call(null)).withMessage("request");
    }

    @Test
    void whatAFullMailboxRefusesGoesToItsFallback() {
        Puppet fallback = puppet();
        Puppet full = puppet(SpawnOptions.defaults().withMailboxCapacity(1).withFallback(fallback.ref, "orders"));
        block(full.ref);
        full.ref.send("kept");
        assertThat(full.ref.send("extra")).isEqualTo(Delivery.ACCEPTED);
        assertThat(fallback.next()).isEqualTo(new Overflow(full.ref, "orders", "extra"));
        assertThatThrownBy(() -> full.ref.call("call", String.class)).isInstanceOf(MailboxFullException.class);

        node.kill(fallback.ref);
        assertThat(full.ref.send("nowhere")).isEqualTo(Delivery.MAILBOX_FULL);
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).containsExactly("call", "nowhere");
    }

    @Test
    void aDeadLetterIsOfferedWholeAndRememberedWithoutItsPayload() {
        ActorRef deaf = node.spawn(() -> new Actor() {});
        Puppet sender = puppet();
        sender.run(ctx -> deaf.send("secret"));
        eventually(() -> assertThat(deadLetters)
                .extracting(DeadLetter::message, DeadLetter::sender, DeadLetter::target, DeadLetter::reason)
                .containsExactly(tuple(
                        "secret", Optional.of(sender.ref.address()), deaf.address(), DeadLetter.Reason.UNHANDLED)));
        assertThat(NodeInspector.of(node).recentDeadLetters().toString())
                .contains("String", "UNHANDLED")
                .doesNotContain("secret");
        assertThat(logged("secret")).isEmpty();

        IntStream.range(0, 500).forEach(node.ref("nobody")::send);
        assertThat(NodeInspector.of(node).recentDeadLetters()).hasSize(128);
        assertThat(node.stats().deadLetters()).isEqualTo(501);
    }

    @Test
    void aListenerThatFailsOrCausesDeadLettersHarmsNobody() {
        Cancellable echo = node.onDeadLetter(letter -> node.ref("nobody").send("again"));
        node.onDeadLetter(letter -> {
            throw new IllegalStateException("bad listener");
        });
        assertThat(node.ref("nobody").send("first")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(node.stats().deadLetters()).isEqualTo(2);
        assertThat(logged("bad listener")).hasSize(1);
        assertThat(echo.cancel()).isTrue();
        node.ref("nobody").send("second");
        assertThat(node.stats().deadLetters()).isEqualTo(3);
    }

    @Test
    void theSenderIsTheSendingProcessOrARefWhoseMailIsDead() {
        Puppet target = puppet();
        Puppet sender = puppet();
        sender.run(
                ctx -> target.ref.send((Puppet.Action) there -> there.sender().send("back")));
        assertThat(sender.next()).isEqualTo("back");
        assertThat(target.<Delivery>ask(ctx -> ctx.sender().send("to nobody"))).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("to nobody");
    }

    @Test
    void inspectionGoesAheadOfQueuedMailAndPicksKeys() {
        AtomicInteger handled = new AtomicInteger();
        ActorRef ref = node.spawn(() -> new Puppet() {
            @Override
            public Map<String, String> onInspect(ActorContext ctx) {
                received.forEach(message -> handled.incrementAndGet());
                return Map.of("a", "1", "b", "2");
            }
        });
        eventually(() -> assertThat(node.inspect(ref, "b", "c")).containsExactly(entry("b", "2")));
        Gate gate = block(ref);
        ref.send("queued");
        node.inspect(ref);
        node.inspect(ref);
        assertThat(info(ref).details().queues().get("urgent")).isLessThanOrEqualTo(1);
        gate.open();
        awaitState(ref, ProcessState.IDLE);
        assertThat(handled).hasValue(0);
    }

    @Test
    void aStuckProcessIsInspectedFromOutside() {
        record Stick(Gate gate) implements Puppet.Action {
            @Override
            public void run(ActorContext ctx) throws Exception {
                gate.pass();
            }
        }
        Puppet puppet = puppet();
        Gate gate = gate();
        puppet.ref.send(new Stick(gate));
        gate.awaitArrival();
        Map<String, String> entries = node.inspect(puppet.ref);
        assertThat(entries).containsEntry("state", "RUNNING").containsEntry("message", "Stick");
        assertThat(entries.get("stack")).contains("Gate.pass");
        assertThat(info(puppet.ref).runningNanos()).isPositive();
        node.kill(puppet.ref);
        exitOf(puppet.ref);
        assertThatThrownBy(() -> node.inspect(puppet.ref)).isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void aFailingInspectionLeavesTheProcessAlive() {
        ActorRef ref = node.spawn(() -> new Puppet() {
            @Override
            public Map<String, String> onInspect(ActorContext ctx) {
                throw new IllegalStateException("no view");
            }
        });
        eventually(
                () -> assertThat(node.inspect(ref)).containsEntry("error", "java.lang.IllegalStateException: no view"));
        assertThat(ref.call("alive", String.class)).isEqualTo("alive");
    }
}
