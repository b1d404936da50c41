package io.actorboot.benchmarks;

import com.typesafe.config.ConfigFactory;
import io.actorboot.benchmarks.PekkoFanOutActors.Publisher;
import io.actorboot.benchmarks.PekkoFanOutActors.Region;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntUnaryOperator;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.UntypedAbstractActor;
import org.apache.pekko.pattern.Patterns;
import org.jspecify.annotations.Nullable;

/** The scenarios on Pekko's classic actors. Pekko's typed actors are built on the classic actors, and do more work. */
final class PekkoScenarios implements Scenarios {

    static final String TUNED = """
            pekko.actor.default-mailbox.mailbox-type = "org.apache.pekko.dispatch.SingleConsumerOnlyUnboundedMailbox"
            pekko.actor.default-dispatcher {
              throughput = 1024
              fork-join-executor { parallelism-min = 1, parallelism-factor = 1.0 }
            }
            """;

    /** What Pekko offers for handlers that block. */
    static final String VIRTUAL = "pekko.actor.default-dispatcher.executor = virtual-thread-executor";

    private static final Object GO = new Object();
    private static final Duration CALL_TIMEOUT = Duration.ofSeconds(5);

    private final ActorSystem system;

    PekkoScenarios(String settings) {
        String quiet = "pekko { loglevel = ERROR, log-dead-letters = off }\n";
        system = ActorSystem.create("benchmark", ConfigFactory.load(ConfigFactory.parseString(quiet + settings)));
    }

    @Override
    public Measurement flood(int senders, int messages) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef sink = system.actorOf(Props.create(Sink.class, () -> new Sink(messages, done)));
        ActorRef[] sources = new ActorRef[senders];
        ActorRef parent = family(Props.create(Source.class, () -> new Source(messages / senders, sink)), sources);
        return stopping(List.of(sink, parent), Measurement.timed(messages, () -> go(sources), done, messages));
    }

    @Override
    public Measurement withEcho(Client client) throws Exception {
        ActorRef echo = system.actorOf(Props.create(Echo.class, Echo::new));
        IntUnaryOperator call = n -> (Integer)
                Patterns.ask(echo, n, CALL_TIMEOUT).toCompletableFuture().join();
        return stopping(List.of(echo), client.run(call));
    }

    @Override
    public Measurement ring(int size, int hops) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef[] ring = new ActorRef[size];
        Arrays.setAll(ring, place -> system.actorOf(Props.create(Hop.class, () -> new Hop(ring, place, done))));
        Runnable start = () -> ring[0].tell(hops, ActorRef.noSender());
        return stopping(List.of(ring), Measurement.timed(hops, start, done, hops % size));
    }

    @Override
    public Measurement call(int calls) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef echo = system.actorOf(Props.create(Echo.class, Echo::new));
        ActorRef caller = system.actorOf(Props.create(Caller.class, () -> new Caller(echo, calls, done)));
        return stopping(
                List.of(echo, caller), Measurement.timed(calls, () -> go(caller), done, Measurement.sumBelow(calls)));
    }

    @Override
    public Measurement spawnTree(int leaves) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef root = system.actorOf(Props.create(Branch.class, () -> new Branch(done)));
        Runnable plant = () -> root.tell(new Range(0, leaves), ActorRef.noSender());
        return stopping(
                List.of(root),
                Measurement.timed(Measurement.treeSize(leaves), plant, done, Measurement.sumBelow(leaves)));
    }

    @Override
    public Measurement fanOut(int subscribers, int events) throws Exception {
        DeliveryCounter deliveries = new DeliveryCounter(subscribers, events);
        ActorRef[] all = new ActorRef[subscribers];
        ActorRef publisher = system.actorOf(Props.create(Publisher.class, () -> new Publisher(deliveries)));
        Patterns.ask(publisher, all, Duration.ofMinutes(2))
                .toCompletableFuture()
                .join();
        return stopping(List.of(publisher), deliveries.timed(() -> go(publisher)));
    }

    @Override
    public Measurement keyed(int keys, boolean memory) throws Exception {
        Countdown stopped = new Countdown(keys);
        ActorRef region = system.actorOf(Props.create(Region.class, () -> new Region(stopped)));
        return KeyedRun.measure(
                keys,
                memory,
                n -> Patterns.ask(region, n, CALL_TIMEOUT).toCompletableFuture(),
                () -> Patterns.gracefulStop(region, Duration.ofMinutes(2))
                        .toCompletableFuture()
                        .join(),
                stopped);
    }

    @Override
    public Measurement blocking(int actors) throws Exception {
        Countdown countdown = new Countdown(actors);
        ActorRef[] all = new ActorRef[actors];
        ActorRef parent = family(Props.create(Sleeper.class, () -> new Sleeper(countdown)), all);
        return stopping(List.of(parent), Measurement.timed(actors, () -> go(all), countdown.done, actors));
    }

    @Override
    public Measurement idleMemory(int actors) throws Exception {
        Countdown countdown = new Countdown(actors);
        ActorRef[] all = new ActorRef[actors];
        long before = Measurement.usedHeap();
        ActorRef parent = family(Props.create(Idler.class, () -> new Idler(countdown)), all);
        Measurement.timed(actors, () -> go(all), countdown.done, actors);
        try {
            return stopping(List.of(parent), new Measurement(actors, Measurement.usedHeap() - before));
        } finally {
            Reference.reachabilityFence(all); // The first heap measurement included this object.
        }
    }

    /** Children of an ordinary actor are smaller and quicker to make than top-level ones. */
    private ActorRef family(Props child, ActorRef[] children) {
        ActorRef parent = system.actorOf(Props.create(Parent.class, () -> new Parent(child)));
        Patterns.ask(parent, children, Duration.ofMinutes(2))
                .toCompletableFuture()
                .join();
        return parent;
    }

    private static void go(ActorRef... targets) {
        for (ActorRef target : targets) {
            target.tell(GO, ActorRef.noSender());
        }
    }

    private Measurement stopping(List<ActorRef> actors, Measurement result) {
        actors.stream()
                .map(ref -> Patterns.gracefulStop(ref, Duration.ofMinutes(2)).toCompletableFuture())
                .toList()
                .forEach(CompletableFuture::join);
        return result;
    }

    @Override
    public void close() {
        var unused = system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    static final class Source extends UntypedAbstractActor {
        private final int messages;
        private final ActorRef sink;

        Source(int messages, ActorRef sink) {
            this.messages = messages;
            this.sink = sink;
        }

        @Override
        public void onReceive(Object message) {
            ActorRef self = getSelf();
            for (int i = 0; i < messages; i++) {
                sink.tell(GO, self);
            }
        }
    }

    static final class Sink extends UntypedAbstractActor {
        private final long expected;
        private final CompletableFuture<Long> done;
        private long received;

        Sink(long expected, CompletableFuture<Long> done) {
            this.expected = expected;
            this.done = done;
        }

        @Override
        public void onReceive(Object message) {
            if (++received == expected) {
                done.complete(received);
            }
        }
    }

    static final class Hop extends UntypedAbstractActor {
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
        public void onReceive(Object message) {
            int left = (Integer) message;
            if (left == 0) {
                done.complete((long) place);
            } else {
                ring[next].tell(left - 1, getSelf());
            }
        }
    }

    static final class Echo extends UntypedAbstractActor {
        @Override
        public void onReceive(Object message) {
            getSender().tell(message, getSelf());
        }
    }

    /** An actor's call with a time-out is, in Pekko, an ask that is piped back to it. */
    static final class Caller extends UntypedAbstractActor {
        private final ActorRef echo;
        private final int calls;
        private final CompletableFuture<Long> done;
        private int made;
        private long sum;

        Caller(ActorRef echo, int calls, CompletableFuture<Long> done) {
            this.echo = echo;
            this.calls = calls;
            this.done = done;
        }

        @Override
        public void onReceive(Object message) {
            if (message != GO) {
                sum += (Integer) message;
            }
            if (made == calls) {
                done.complete(sum);
                return;
            }
            var reply = Patterns.ask(echo, made++, CALL_TIMEOUT.toMillis());
            var unused = Patterns.pipe(reply, scala.concurrent.ExecutionContext.parasitic$.MODULE$)
                    .to(getSelf());
        }
    }

    static final class Branch extends UntypedAbstractActor {
        private static final Props INNER = Props.create(Branch.class, () -> new Branch(null));

        private final @Nullable CompletableFuture<Long> done;
        private int pending = Range.FAN_OUT;
        private long sum;

        Branch(@Nullable CompletableFuture<Long> done) {
            this.done = done;
        }

        @Override
        public void onReceive(Object message) {
            if (!(message instanceof Range range)) {
                sum += (Long) message;
                if (--pending == 0) {
                    report(sum);
                }
            } else if (range.size() == 1) {
                report(range.first());
            } else {
                for (int i = 0; i < Range.FAN_OUT; i++) {
                    getContext().actorOf(INNER).tell(range.part(i), getSelf());
                }
            }
        }

        private void report(long total) {
            if (done != null) {
                done.complete(total);
            } else {
                getContext().getParent().tell(total, getSelf());
            }
            getContext().stop(getSelf());
        }
    }

    static final class Parent extends UntypedAbstractActor {
        private final Props child;

        Parent(Props child) {
            this.child = child;
        }

        @Override
        public void onReceive(Object message) {
            Arrays.setAll((ActorRef[]) message, unused -> getContext().actorOf(child));
            getSender().tell(GO, getSelf());
        }
    }

    static final class Sleeper extends UntypedAbstractActor {
        private final Countdown countdown;

        Sleeper(Countdown countdown) {
            this.countdown = countdown;
        }

        @Override
        public void onReceive(Object message) throws InterruptedException {
            Thread.sleep(10);
            countdown.report();
        }
    }

    static final class Idler extends UntypedAbstractActor {
        private final Countdown countdown;

        Idler(Countdown countdown) {
            this.countdown = countdown;
        }

        @Override
        public void onReceive(Object message) {
            countdown.report();
        }
    }
}
