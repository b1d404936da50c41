package io.actorboot.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.ConfigFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.UntypedAbstractActor;
import org.apache.pekko.pattern.Patterns;
import org.apache.pekko.serialization.ByteBufferSerializer;
import org.apache.pekko.serialization.SerializerWithStringManifest;

/** The remote scenarios on Pekko's Artery over TCP, with a serializer written by hand, which is its fastest. */
final class PekkoRemote implements RemoteWorker.Side {

    private static final String COMMON = """
            pekko {
              loglevel = ERROR
              actor {
                provider = remote
                serializers.order = "io.actorboot.benchmarks.PekkoRemote$OrderSerializer"
                serialization-bindings { "io.actorboot.benchmarks.RemoteWorker$Order" = order }
              }
              remote.artery {
                canonical.hostname = 127.0.0.1
                advanced.outbound-message-queue-size = 20000
              }
            }
            """;

    private static final String TUNED = PekkoScenarios.TUNED + """
            pekko.remote.artery.advanced.inbound-lanes = 1
            pekko.remote.default-remote-dispatcher.throughput = 1024
            """;

    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final ActorSystem system;
    private final ActorRef server;

    PekkoRemote(boolean serves, int port, boolean tuned) {
        String settings = settings(tuned, serves ? port : 0);
        system = ActorSystem.create("benchmark", ConfigFactory.load(ConfigFactory.parseString(settings)));
        server = serves
                ? system.actorOf(Props.create(Server.class, Server::new), "server")
                : system.actorSelection("pekko://benchmark@127.0.0.1:" + port + "/user/server")
                        .resolveOne(TIMEOUT)
                        .toCompletableFuture()
                        .join();
    }

    static String settings(boolean tuned, int port) {
        return COMMON + (tuned ? TUNED : "") + "pekko.remote.artery.canonical.port = " + port + "\n";
    }

    @Override
    public Measurement flood(int orders) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        Props source = Props.create(Source.class, () -> new Source(server, new FloodWindow(orders, done)));
        return Measurement.timed(orders, () -> system.actorOf(source), done, Measurement.sumBelow(orders));
    }

    @Override
    public Measurement call(int calls) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        Props caller = Props.create(Caller.class, () -> new Caller(server, calls, done));
        return Measurement.timed(calls, () -> system.actorOf(caller), done, Measurement.sumBelow(calls));
    }

    /** A negative number marks a call. */
    static final class Server extends UntypedAbstractActor {

        private long sum;
        private long count;

        @Override
        public void onReceive(Object message) {
            long id = ((RemoteWorker.Order) message).id();
            if (id < 0) {
                getSender().tell(message, ActorRef.noSender());
                return;
            }
            sum += id;
            if (++count % RemoteBenchmarks.BATCH == 0) {
                getSender().tell(sum, ActorRef.noSender());
                sum = 0;
            }
        }
    }

    static final class Source extends UntypedAbstractActor {

        private final ActorRef server;
        private final FloodWindow credit;

        Source(ActorRef server, FloodWindow credit) {
            this.server = server;
            this.credit = credit;
        }

        @Override
        public void preStart() {
            credit.sendWhatMayGo(order -> server.tell(order, getSelf()));
        }

        @Override
        public void onReceive(Object sum) {
            if (credit.acknowledge((Long) sum)) {
                getContext().stop(getSelf());
            }
            preStart();
        }
    }

    static final class Caller extends UntypedAbstractActor {

        private final ActorRef server;
        private final int calls;
        private final CompletableFuture<Long> done;
        private int made;
        private long sum;

        Caller(ActorRef server, int calls, CompletableFuture<Long> done) {
            this.server = server;
            this.calls = calls;
            this.done = done;
        }

        @Override
        public void preStart() {
            var reply = Patterns.ask(server, RemoteWorker.Order.numbered(~made++), TIMEOUT.toMillis());
            var unused = Patterns.pipe(reply, scala.concurrent.ExecutionContext.parasitic$.MODULE$)
                    .to(getSelf());
        }

        @Override
        public void onReceive(Object order) {
            sum += ~((RemoteWorker.Order) order).id();
            if (made < calls) {
                preStart();
            } else {
                done.complete(sum);
                getContext().stop(getSelf());
            }
        }
    }

    public static final class OrderSerializer extends SerializerWithStringManifest implements ByteBufferSerializer {

        @Override
        public int identifier() {
            return 4_242;
        }

        @Override
        public String manifest(Object order) {
            return "o";
        }

        @Override
        public void toBinary(Object value, ByteBuffer into) {
            RemoteWorker.Order order = (RemoteWorker.Order) value;
            byte[] item = order.item().getBytes(UTF_8);
            into.putLong(order.id()).putShort((short) item.length).put(item);
        }

        @Override
        public Object fromBinary(ByteBuffer from, String manifest) {
            long id = from.getLong();
            byte[] item = new byte[from.getShort()];
            from.get(item);
            return new RemoteWorker.Order(id, new String(item, UTF_8));
        }

        @Override
        public byte[] toBinary(Object value) {
            ByteBuffer buffer = ByteBuffer.allocate(64);
            toBinary(value, buffer);
            return Arrays.copyOf(buffer.array(), buffer.position());
        }

        @Override
        public Object fromBinary(byte[] bytes, String manifest) {
            return fromBinary(ByteBuffer.wrap(bytes), manifest);
        }
    }
}
