package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.supervision.KeyedSpec;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The scenarios on Actor Boot's public API, with a node that fills the MDC on demand, as Spring's does. */
final class ActorBootScenarios implements Scenarios {

    private static final Object GO = new Object();

    private final ActorNode node =
            ActorNode.builder("benchmark").mdcOnDemand(true).start();

    @Override
    public Measurement flood(int senders, int messages) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef sink = node.spawn(() -> new Sink(messages, done));
        List<ActorRef> sources = Stream.generate(() -> node.spawn(() -> new Source(messages / senders, sink)))
                .limit(senders)
                .toList();
        Measurement result =
                Measurement.timed(messages, () -> sources.forEach(source -> source.send(GO)), done, messages);
        return stopping(List.of(sink), stopping(sources, result));
    }

    @Override
    public Measurement withEcho(Client client) throws Exception {
        ActorRef echo = node.spawn(Echo::new);
        return stopping(List.of(echo), client.run(n -> echo.call(n, Integer.class)));
    }

    @Override
    public Measurement ring(int size, int hops) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef[] ring = new ActorRef[size];
        Arrays.setAll(ring, place -> node.spawn(() -> new Hop(ring, place, done)));
        return stopping(List.of(ring), Measurement.timed(hops, () -> ring[0].send(hops), done, hops % size));
    }

    @Override
    public Measurement call(int calls) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef echo = node.spawn(Echo::new);
        ActorRef caller = node.spawn(() -> new Caller(echo, calls, done));
        return stopping(
                List.of(echo, caller),
                Measurement.timed(calls, () -> caller.send(GO), done, Measurement.sumBelow(calls)));
    }

    @Override
    public Measurement spawnTree(int leaves) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        Runnable plant = () -> node.spawn(() -> new Branch(done)).send(new Range(0, leaves));
        return Measurement.timed(Measurement.treeSize(leaves), plant, done, Measurement.sumBelow(leaves));
    }

    @Override
    public Measurement fanOut(int subscribers, int events) throws Exception {
        DeliveryCounter deliveries = new DeliveryCounter(subscribers, events);
        ActorRef publisher = node.spawn(Publisher::new);
        List<ActorRef> all = IntStream.range(0, subscribers)
                .mapToObj(place -> node.spawn(() -> new Listener(deliveries, place, publisher)))
                .toList();
        Countdown subscribed = new Countdown(subscribers);
        all.forEach(listener -> listener.send(subscribed));
        subscribed.done.join();
        Measurement result = deliveries.timed(() -> publisher.send(GO));
        return stopping(List.of(publisher), stopping(all, result));
    }

    @Override
    public Measurement keyed(int keys, boolean memory) throws Exception {
        Countdown stopped = new Countdown(keys);
        ActorRef keyed = node.spawn(KeyedSpec.of(() -> new Entity(stopped)));
        return KeyedRun.measure(
                keys,
                memory,
                n -> keyed.forKey("key-" + n).callAsync(n, Integer.class),
                () -> {
                    node.exit(keyed, ExitStatus.SHUTDOWN);
                    node.whenExited(keyed).join();
                },
                stopped);
    }

    @Override
    public Measurement blocking(int actors) throws Exception {
        Countdown countdown = new Countdown(actors);
        List<ActorRef> all = Stream.generate(() -> node.spawn(() -> new Sleeper(countdown)))
                .limit(actors)
                .toList();
        return stopping(all, Measurement.timed(actors, () -> all.forEach(ref -> ref.send(GO)), countdown.done, actors));
    }

    @Override
    public Measurement idleMemory(int actors) throws Exception {
        Countdown countdown = new Countdown(actors);
        ActorRef[] all = new ActorRef[actors];
        long before = Measurement.usedHeap();
        Arrays.setAll(all, unused -> node.spawn(() -> new Idler(countdown)));
        Measurement.timed(actors, () -> Arrays.stream(all).forEach(ref -> ref.send(GO)), countdown.done, actors);
        Measurement taken = new Measurement(actors, Measurement.usedHeap() - before);
        return stopping(Arrays.asList(all), taken);
    }

    /** Spawns the actors, sends each a message, and stops them when all have received their message. */
    Measurement processes(int count) throws Exception {
        Countdown countdown = new Countdown(count);
        Runnable life = () -> {
            List<ActorRef> all = Stream.generate(() -> node.spawn(() -> new Idler(countdown)))
                    .limit(count)
                    .toList();
            all.forEach(ref -> ref.send(GO));
            countdown.done.join();
            stopping(all, new Measurement(0, 0));
        };
        return Measurement.timed(count, life, countdown.done, count);
    }

    /**
     * One actor sets this many timers with different delays, lets the same number of other timers fire, and then
     * cancels the first set.
     */
    Measurement timers(int count) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef sink = node.spawn(() -> new Sink(count, done));
        ActorRef setter = node.spawn(() -> new Setter(count, sink, done));
        CompletableFuture<Long> cancelled = new CompletableFuture<>();
        Runnable run = () ->
                cancelled.complete(setter.withTimeout(Duration.ofMinutes(2)).call(GO, Long.class));
        return stopping(List.of(sink, setter), Measurement.timed(2L * count, run, cancelled, count));
    }

    private Measurement stopping(List<ActorRef> actors, Measurement result) {
        actors.forEach(ref -> node.exit(ref, ExitStatus.NORMAL));
        actors.forEach(ref -> node.whenExited(ref).join());
        return result;
    }

    @Override
    public void close() {
        node.closeNow();
    }

    private record Source(int messages, ActorRef sink) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            for (int i = 0; i < messages; i++) {
                sink.send(GO);
            }
        }
    }

    private static final class Sink implements Actor {
        private final long expected;
        private final CompletableFuture<Long> done;
        private long received;

        Sink(long expected, CompletableFuture<Long> done) {
            this.expected = expected;
            this.done = done;
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (++received == expected) {
                done.complete(received);
            }
        }
    }

    private static final class Hop implements Actor {
        private final ActorRef[] ring;
        private final int place;
        private final int next;
        private final CompletableFuture<Long> done;

        Hop(ActorRef[] ring, int place, CompletableFuture<Long> done) {
            this.ring = ring;
            this.place = place;
            this.next = (place + 1) % ring.length;
            this.done = done;
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            int left = (Integer) message;
            if (left == 0) {
                done.complete((long) place);
            } else {
                ring[next].send(left - 1);
            }
        }
    }

    private static final class Echo implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return request;
        }
    }

    private record Caller(ActorRef echo, int calls, CompletableFuture<Long> done) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            long sum = 0;
            for (int i = 0; i < calls; i++) {
                sum += echo.call(i, Integer.class);
            }
            done.complete(sum);
        }
    }

    private static final class Branch implements Actor {
        private final @Nullable CompletableFuture<Long> done;
        private int pending = Range.FAN_OUT;
        private long sum;

        Branch(@Nullable CompletableFuture<Long> done) {
            this.done = done;
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (!(message instanceof Range range)) {
                sum += (Long) message;
                if (--pending == 0) {
                    report(ctx, sum);
                }
            } else if (range.size() == 1) {
                report(ctx, range.first());
            } else {
                for (int i = 0; i < Range.FAN_OUT; i++) {
                    ctx.spawn(() -> new Branch(null)).send(range.part(i));
                }
            }
        }

        private void report(ActorContext ctx, long total) {
            if (done != null) {
                done.complete(total);
            } else {
                ctx.parent().orElseThrow().send(total);
            }
            ctx.stop();
        }
    }

    private static final class Publisher implements Actor {

        private @Nullable TopicPublisher topic;

        @Override
        public void onStart(ActorContext ctx) {
            topic = ctx.registerTopic("events", TopicOptions.defaults());
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            requireNonNull(topic).publish(GO);
        }
    }

    private record Listener(DeliveryCounter deliveries, int place, ActorRef publisher) implements Actor {

        @Override
        public void onMessage(ActorContext ctx, Object subscribed) {
            ctx.monitor(ctx.node().topic("events"));
            ((Countdown) subscribed).report();
        }

        @Override
        public void onEvent(ActorContext ctx, Event event) {
            if (deliveries.isNextDueAfter(place)) {
                publisher.send(GO);
            }
        }
    }

    private record Entity(Countdown stopped) implements Actor {

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return request;
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            stopped.report();
        }
    }

    private record Sleeper(Countdown countdown) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) throws InterruptedException {
            Thread.sleep(10);
            countdown.report();
        }
    }

    private record Idler(Countdown countdown) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            countdown.report();
        }
    }

    private record Setter(int count, ActorRef sink, CompletableFuture<Long> fired) implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            List<Cancellable> pending = IntStream.range(0, count)
                    .mapToObj(n -> ctx.sendAfter(Duration.ofMinutes(10).plusMillis(n % 60_000), sink, GO))
                    .toList();
            IntStream.range(0, count).forEach(n -> ctx.sendAfter(Duration.ofMillis(1), sink, GO));
            fired.join();
            return pending.stream().filter(Cancellable::cancel).count();
        }
    }
}
