package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.NoSuchActorException;
import io.actorboot.ProcessSignal;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.UnhandledRequestException;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.LiveHeap;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class KeyedTest extends KeyedTestBase {

    @Test
    void theFirstMessageStartsTheOneProcessOfAKey() {
        ActorRef pid = node.spawn(spec, SpawnOptions.named("carts"));
        ActorRef cart = node.ref("carts").forKey("42");
        assertThat(journal).isEmpty();

        ActorRef first = cart.call(WHO);

        assertThat(List.of(
                        cart.call(WHO),
                        pid.forKey("42").call(WHO),
                        node.ref(cart.address()).call(WHO)))
                .containsOnly(first);
        assertThat(pid.forKey("43").call(WHO)).isNotEqualTo(first);
        assertThat(cart.call((Puppet.Question<Address>) ActorContext::addressedAs))
                .isEqualTo(new Address.Key(node.ref("carts").address(), "42"));
        assertThat(cart)
                .isEqualTo(node.ref("carts").withTimeout(IDLE).forKey("42"))
                .hasToString("'carts'[42]");
        assertThat(info(cart).key()).isEqualTo("42");
        assertThat(journal).containsExactly("+42", "+43");
    }

    @Test
    void aKeyIsAnyTextOfUpTo1024Bytes() {
        keyed(spec);

        for (String key : List.of("", " ", "a/b\n\0", "é".repeat(512), "😀".repeat(256))) {
            assertThat(carts.forKey(key).call((Puppet.Question<String>) ActorContext::key))
                    .isEqualTo(key);
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> carts.forKey("é".repeat(512) + "x"))
                .withMessageContaining("1025");
        assertThatIllegalArgumentException().isThrownBy(() -> carts.forKey("a").forKey("b"));
        assertThatNullPointerException().isThrownBy(() -> carts.forKey(null));
    }

    @Test
    void aKeyWhereNoneBelongsOrNoneWhereOneDoesIsExplained() {
        Puppet plain = puppet();

        assertThatThrownBy(() -> keyed(spec).call(WHO))
                .isInstanceOf(UnhandledRequestException.class)
                .hasMessageContaining("Use forKey");
        assertThatThrownBy(() -> plain.ref.forKey("42").call(WHO))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("not a keyed actor");
        assertThat(node.ref("nobody").forKey("42").send("x")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(plain.thrownBy(ActorContext::key)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(
                        () -> node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("wrapped", spec::create))))
                .hasMessageContaining("must itself be the factory");
    }

    @Test
    void oneKeysSlowStartDelaysNoOther() {
        Gate gate = gate();
        onStart.put("slow", ctx -> gate.pass());
        CompletableFuture<ActorRef> slow = keyed(spec).forKey("slow").callAsync(WHO);
        gate.awaitArrival();

        use("quick");

        assertThat(slow).isNotDone();
        gate.open();
        within(slow);
    }

    @Test
    void aProcessStopsExactlyWhenItHasBeenIdleForTenMinutes() {
        keyed(spec);
        ActorRef first = use("a");

        time.advance(IDLE.minusSeconds(1));
        assertThat(use("a")).isEqualTo(first);
        time.advance(IDLE.minusSeconds(1));
        assertThat(inspected(first)).isEmpty();
        time.advance(Duration.ofSeconds(1));

        assertThat(exitOf(first)).isEqualTo(ExitStatus.of(ExitStatus.Kind.NORMAL, "idle", null));
        awaitKeys(0);
        assertThat(time.delays()).isEmpty();
        assertThat(use("a")).isNotEqualTo(first);
    }

    @Test
    void aOneShotTimerADeferredReplyOrAPauseKeepsAProcessButAPeriodicTimerDoesNot() {
        keyed(spec);
        use("timer", ctx -> ctx.sendAfter(Duration.ofDays(1), ctx.self(), "late"));
        CompletableFuture<Object> owed = carts.forKey("reply")
                .withTimeout(Duration.ofDays(1))
                .callAsync((Puppet.Question<Object>) ctx -> handled.add(ctx.deferReply()));
        use("reply");
        Reply reply = (Reply) handled.remove();
        node.signal(use("paused"), ProcessSignal.PAUSE);
        ActorRef ticking = use("periodic", ctx -> ctx.sendEvery(Duration.ofMinutes(6), ctx.self(), "tick"));

        time.advance(Duration.ofMinutes(6));
        eventually(() -> assertThat(handled).containsExactly("tick"));
        awaitState(ticking, ProcessState.IDLE);
        time.advance(Duration.ofMinutes(4));

        exitOf(ticking);
        awaitKeys(3);
        reply.send("at last");
        assertThat(within(owed)).isEqualTo("at last");
        time.advance(IDLE);
        awaitKeys(2);
        assertThat(journal).filteredOn(entry -> entry.startsWith("-")).containsExactly("-periodic", "-reply");
    }

    @Test
    void mailThatRacesWithAnIdleStopGoesToTheNextProcessInOrder() {
        Gate stopping = gate();
        onStop.put("a", ctx -> stopping.pass());
        keyed(spec);
        use("a");
        time.advance(IDLE);
        stopping.awaitArrival();

        Stream.of(1, 2, 3).forEach(carts.forKey("a")::send);
        stopping.open();

        use("a");
        assertThat(handled).containsExactly(1, 2, 3);
        assertThat(journal).containsExactly("+a", "-a", "+a");
    }

    @Test
    void pastTheMaximumTheLeastRecentlyUsedStops() {
        keyed(spec.withMaxActive(2));
        use("a");
        ActorRef b = use("b");
        use("a");

        use("c");

        assertThat(exitOf(b).reason()).isEqualTo("least recently used");
        awaitKeys(2);
    }

    @Test
    void theMaximumPassesOverAProcessThatIsNotIdleAndCatchesUpLater() {
        keyed(spec.withMaxActive(1));
        use("timer", ctx -> ctx.sendAfter(Duration.ofSeconds(1), ctx.self(), "late"));
        Gate gate = gate();
        for (int i = 0; i < 50; i++) {
            carts.forKey("busy " + i).send((Puppet.Action) ctx -> gate.pass());
        }
        awaitKeys(51);

        gate.open();

        awaitKeys(1);
        assertThat(journal).doesNotContain("-timer");
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void eachKeyHasItsOwnCapacity() {
        keyed(spec.withOptions(SpawnOptions.defaults().withMailboxCapacity(1)));
        block(carts.forKey("a"));

        assertThat(Stream.of("a", "a", "b").map(key -> carts.forKey(key).send(key)))
                .containsExactly(Delivery.ACCEPTED, Delivery.MAILBOX_FULL, Delivery.ACCEPTED);
        assertThatThrownBy(() -> carts.forKey("a").call(WHO))
                .isInstanceOf(MailboxFullException.class)
                .hasMessageContaining("(1 messages)");
    }

    @Test
    void keysThatCallEachOtherInACycleAreTold() {
        keyed(spec);

        Throwable thrown = carts.forKey("a").call((Puppet.Question<Throwable>) a -> carts.forKey("b")
                .call((Puppet.Question<Throwable>)
                        b -> catchThrowable(() -> carts.forKey("a").call(WHO))));

        assertThat(thrown).isInstanceOf(DeadlockException.class).hasMessageContainingAll("'carts'[a]", "'carts'[b]");
    }

    @Test
    void aMonitorOnAKeyWatchesItsPresentProcess() {
        ActorRef cart = keyed(spec).forKey("a");
        Puppet watcher = puppet();
        assertThat(watcher.thrownBy(ctx -> ctx.monitor(cart))).hasMessageContaining("has no process now");
        use("a");
        watcher.run(ctx -> ctx.monitor(cart));

        node.exit(cart, ExitStatus.NORMAL);

        assertThat(watcher.next()).isEqualTo(new Down(cart, ExitStatus.NORMAL));
    }

    @Test
    void aPausedTreeStartsNoKey() {
        keyed(spec);
        use("old");

        assertThat(node.signalTree(carts, ProcessSignal.PAUSE)).isEqualTo(2);
        Stream.of("old", "new").forEach(key -> carts.forKey(key).send(key));
        awaitKeys(2);
        assertThat(node.stats().processes()).isEqualTo(2);
        node.signalTree(carts, ProcessSignal.RESUME);

        eventually(() -> assertThat(handled).containsExactlyInAnyOrder("old", "new"));
    }

    @Test
    @Tag("long")
    void stoppedKeysLeaveNothingInMemory() {
        KeyedSpec lightSpec = KeyedSpec.of(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {}
        });
        // Once on another keyed actor, so that the node has all the threads that it will have.
        comeAndGo(node.spawn(lightSpec, SpawnOptions.named("other")), 100_000);
        CompletableFuture<ExitStatus> otherEnded = node.whenExited(node.ref("other"));
        node.kill(node.ref("other"));
        within(otherEnded);
        ActorRef light = node.spawn(lightSpec);
        long before = LiveHeap.bytes();

        comeAndGo(light, 100_000);

        eventually(() -> assertThat(LiveHeap.bytes() - before).isLessThan(300_000));
    }

    private void comeAndGo(ActorRef keyed, int count) {
        long before = node.stats().messages();
        IntStream.range(0, count).forEach(n -> keyed.forKey("key " + n).send("x"));
        eventually(() -> assertThat(node.stats().messages() - before).isEqualTo(count));
        time.advance(IDLE);
        eventually(() -> assertThat(node.stats().processes()).isOne());
    }

    @Test
    void aKeyThatIsDisplacedWithEachOfItsMessagesStopsAndRefusesNone() {
        keyed(spec.withMaxActive(1).withOptions(SpawnOptions.defaults().withMailboxCapacity(3)));
        use("timer", ctx -> ctx.sendAfter(IDLE, ctx.self(), "late"));
        Gate gate = block(carts.forKey("a"));

        assertThat(Stream.of(1, 2, 3).map(carts.forKey("a")::send)).containsOnly(Delivery.ACCEPTED);
        gate.open();

        awaitKeys(1);
        assertThat(handled).containsExactly(1, 2, 3);
    }

    @Test
    void eventsDoNotKeepAKeyFromGoingIdle() {
        TopicPublisher prices = puppet().ask(ctx -> ctx.registerTopic("prices", TopicOptions.defaults()));
        keyed(spec);
        ActorRef pid = use("a", ctx -> ctx.monitor(prices.topic()));

        time.advance(IDLE.dividedBy(2));
        prices.publish("news");
        eventually(() -> assertThat(handled).hasSize(1));
        awaitState(pid, ProcessState.IDLE);
        time.advance(IDLE.dividedBy(2));

        assertThat(exitOf(pid).reason()).isEqualTo("idle");
    }
}
