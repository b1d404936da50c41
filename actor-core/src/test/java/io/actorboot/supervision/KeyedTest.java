package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.DeadlockException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.NoSuchActorException;
import io.actorboot.ProcessSignal;
import io.actorboot.Reply;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.spi.ProcessState;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyedTest extends TestNode {

    private static final Puppet.Question<ActorRef> WHO = ActorContext::self;
    private static final Duration IDLE = Duration.ofMinutes(10);

    private final BlockingQueue<Object> handled = new LinkedBlockingQueue<>();
    private final List<String> journal = new CopyOnWriteArrayList<>();
    private final Map<String, Puppet.Action> onStart = new ConcurrentHashMap<>();
    private final Map<String, Puppet.Action> onStop = new ConcurrentHashMap<>();
    private final KeyedSpec spec = KeyedSpec.of(() -> new Puppet() {
        @Override
        public void onStart(ActorContext ctx) throws Exception {
            journal.add("+" + ctx.key());
            onStart.getOrDefault(ctx.key(), nothing -> {}).run(ctx);
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) throws Exception {
            super.onMessage(ctx, message);
            received.drainTo(handled);
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
            onStop.getOrDefault(ctx.key(), nothing -> {}).run(ctx);
            journal.add("-" + ctx.key());
        }
    });

    private ActorRef carts;

    @BeforeEach
    void stopTheClock() {
        useManualTime();
    }

    private ActorRef keyed(KeyedSpec keyed) {
        node.spawn(keyed, SpawnOptions.named("carts"));
        carts = node.ref("carts");
        return carts;
    }

    /** Uses the key, and returns its pid once that has finished its turn. */
    private ActorRef use(String key, Puppet.Action action) {
        ActorRef pid = carts.forKey(key).call((Puppet.Question<ActorRef>) ctx -> {
            action.run(ctx);
            return ctx.self();
        });
        awaitState(pid, ProcessState.IDLE);
        return pid;
    }

    private ActorRef use(String key) {
        return use(key, ctx -> {});
    }

    private void awaitKeys(int count) {
        eventually(() -> assertThat(node.inspect(carts)).containsEntry("keys", String.valueOf(count)));
    }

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
        assertThat(node.inspect(first)).isEmpty();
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
    void aCrashLosesOnlyItsMessageAndTouchesNoOtherKey() {
        keyed(spec);
        ActorRef other = use("other");
        Gate gate = block(carts.forKey("a"));
        IntStream.rangeClosed(1, 10).forEach(n -> carts.forKey("a").send(n == 5 ? Puppet.crash("five") : n));
        gate.open();

        assertThat(info(use("a")).restarts()).isOne();
        for (int i = 0; i < 100; i++) {
            assertThatThrownBy(() -> carts.forKey("a").call(Puppet.crashingCall("again")))
                    .isInstanceOf(ActorCrashedException.class);
        }

        assertThat(handled).containsExactly(1, 2, 3, 4, 6, 7, 8, 9, 10);
        assertThat(use("other")).isEqualTo(other);
        awaitKeys(1);
    }

    @Test
    void mailForTheOldPidIsNotHandedOver() {
        keyed(spec);
        ActorRef pid = use("a");
        block(pid);
        pid.send("for the pid");
        carts.forKey("a").send("for the key");

        node.kill(carts.forKey("a"));

        use("a");
        assertThat(handled).containsExactly("for the key");
        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).contains("for the pid"));
    }

    @Test
    void whileAnAbandonedThreadRunsCallsFailAndMessagesWait() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = gate();
        cart.send((Puppet.Action) ctx -> gate.passIgnoringInterrupts());
        gate.awaitArrival();
        CompletableFuture<ActorRef> queued = cart.callAsync(WHO);
        cart.send(1);

        node.kill(cart);
        time.awaitAndAdvance(Duration.ofSeconds(2));

        assertThat(failureOf(queued)).hasMessageContaining("KILLED");
        assertThatThrownBy(() -> cart.call(WHO))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("thread still runs");
        cart.send(2);
        assertThat(journal).containsExactly("+a");
        gate.open();
        eventually(() -> assertThat(handled).containsExactly(1, 2));
        use("a");
    }

    @Test
    void aFailedStartFailsTheWaitingCallersWithTheCause() {
        Gate gate = gate();
        IOException cause = new IOException("no such cart");
        onStart.put("a", ctx -> {
            gate.pass();
            throw cause;
        });
        ActorRef cart = keyed(spec).forKey("a");
        List<CompletableFuture<ActorRef>> callers = List.of(cart.callAsync(WHO), cart.callAsync(WHO));

        gate.open();

        callers.forEach(caller ->
                assertThat(failureOf(caller)).isInstanceOf(SpawnException.class).hasCause(cause));
        assertThat(journal).containsExactly("+a");
        awaitKeys(0);
        onStart.clear();
        use("a");
    }

    @Test
    void aStartThatHangsTimesOut() {
        onStart.put("a", ctx -> gate().pass());
        CompletableFuture<ActorRef> caller =
                keyed(spec).forKey("a").withTimeout(IDLE).callAsync(WHO);

        time.awaitAndAdvance(Duration.ofSeconds(5));

        assertThat(failureOf(caller)).isInstanceOf(SpawnException.class).hasCauseInstanceOf(TimeoutException.class);
    }

    @Test
    void duringAnOutageAKeyBacksOffKeepsItsMessagesAndRecoversByItself() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = block(cart);
        onStart.put("a", Puppet.crash("the database is down"));
        cart.send(Puppet.crash("the database is down"));
        IntStream.range(0, 1_000).forEach(cart::send);
        gate.open();

        time.awaitAndAdvance(Duration.ofMillis(100));
        time.awaitAndAdvance(Duration.ofMillis(200));
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(400)));
        assertThatThrownBy(() -> cart.call(WHO)).hasRootCauseMessage("the database is down");
        onStart.clear();
        time.awaitAndAdvance(Duration.ofMillis(800));

        eventually(() -> assertThat(List.copyOf(handled))
                .isEqualTo(IntStream.range(0, 1_000).boxed().toList()));
        assertThat(deadLetters).hasSize(2);
    }

    @Test
    void messagesThatAllCrashAreNotBurntThrough() {
        ActorRef cart = keyed(spec).forKey("a");
        Gate gate = block(cart);
        IntStream.range(0, 100).forEach(n -> cart.send(Puppet.crash("the database is down")));

        gate.open();

        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(100)));
        assertThat(deadLetters(DeadLetter.Reason.CRASHED)).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKeyThatNeverTakesItsMailGivesItUpAfterTheIdleTime(boolean throwing) {
        onStart.put("a", throwing ? Puppet.crash("never") : ActorContext::stop);
        keyed(spec).forKey("a").send("doomed");
        eventually(() -> assertThat(time.delays()).contains(Duration.ofMillis(100)));

        time.advance(IDLE);

        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).containsExactly("doomed"));
        awaitKeys(0);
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
    void whenASupervisorRestartsTheKeyedActorEachKeysMailIsHandedOverInOrder() {
        node.spawn(SupervisorSpec.oneForOne().withChild(ChildSpec.of("carts", spec)));
        carts = node.ref("carts");
        block(carts.forKey("a"));
        Stream.of(1, 2).forEach(carts.forKey("a")::send);

        node.kill(carts);
        Stream.of(3, 4).forEach(carts.forKey("a")::send);

        use("a");
        assertThat(handled).containsExactly(1, 2, 3, 4);
        assertThat(journal).containsExactly("+a", "-a", "+a");
    }

    @Test
    void aStoppingKeyedActorStopsItsKeysAndKillsOneThatHangs() {
        keyed(spec);
        ActorRef calm = use("calm");
        ActorRef hanging = use("hanging");
        block(hanging);
        CompletableFuture<ActorRef> waiting =
                carts.forKey("hanging").withTimeout(IDLE).callAsync(WHO);
        CompletableFuture<ExitStatus> end = node.whenExited(carts);

        node.exit(carts, ExitStatus.SHUTDOWN);
        assertThat(exitOf(calm)).isEqualTo(ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofSeconds(5));

        within(end);
        assertThat(exitOf(hanging).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(failureOf(waiting)).isInstanceOf(NoSuchActorException.class);
        assertThat(node.stats().processes()).isZero();
    }

    @Test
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
        long before = usedHeap();

        comeAndGo(light, 100_000);

        eventually(() -> assertThat(usedHeap() - before).isLessThan(300_000));
    }

    private void comeAndGo(ActorRef keyed, int count) {
        long before = node.stats().messages();
        IntStream.range(0, count).forEach(n -> keyed.forKey("key " + n).send("x"));
        eventually(() -> assertThat(node.stats().messages() - before).isEqualTo(count));
        time.advance(IDLE);
        eventually(() -> assertThat(node.stats().processes()).isOne());
    }
}
