package io.actorboot.net.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.net.DatagramReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.SseClient;
import io.actorboot.net.SseReceived;
import io.actorboot.net.TcpListener;
import io.actorboot.net.UdpSocket;
import io.actorboot.net.WebSocketClient;
import io.actorboot.remote.Tls;
import io.actorboot.spi.NodeSpi;
import io.actorboot.testing.LiveHeap;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** A node in a {@link SmallHeapJvm}. It runs each line of its input as a command, and prints {@code = RESULT}. */
public final class LoadedNode {

    private final ActorNode node;
    private final List<ActorRef> targets = new ArrayList<>();
    private final List<ActorRef> sockets = new ArrayList<>();
    private Counts counts = new Counts();

    private LoadedNode(ActorNode node) {
        this.node = node;
        node.spawn(() -> new Target("echo", counts), SpawnOptions.named("echo"));
    }

    public static void main(String[] arguments) throws IOException {
        serve(ActorNode.start("loaded"));
    }

    public static void serve(ActorNode node) throws IOException {
        printWarnings();
        LoadedNode loaded = new LoadedNode(node);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            try {
                System.out.println("= " + loaded.run(line.split(" ")));
            } catch (Exception e) {
                System.out.println("= " + e);
            }
        }
        System.exit(0);
    }

    private static void printWarnings() {
        AppenderBase<ILoggingEvent> printer = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent line) {
                if (line.getLevel().isGreaterOrEqual(Level.WARN)) {
                    System.out.println(line + " " + ThrowableProxyUtil.asString(line.getThrowableProxy()));
                }
            }
        };
        printer.start();
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).addAppender(printer);
    }

    /** Sends a command to the JVM, and returns its result. */
    public static String ask(SmallHeapJvm jvm, String command) throws IOException, InterruptedException {
        jvm.send(command);
        return jvm.awaitLine("= ");
    }

    private Object run(String[] words) throws Exception {
        return switch (words[0]) {
            case "listen" -> listen(words[1], words[2], words.length > 3);
            case "udp" -> portsOf(open(words[1], Integer.parseInt(words[2]), UdpSocket.on("127.0.0.1", 0)));
            case "ws" ->
                open(
                                words[1],
                                Integer.parseInt(words[2]),
                                WebSocketClient.to(words[3]).withCompression(words.length > 4))
                        .size();
            case "sse" ->
                open(words[1], Integer.parseInt(words[2]), SseClient.to(words[3]))
                        .size();
            case "program" -> {
                String script = String.join(" ", Arrays.copyOfRange(words, 3, words.length));
                yield open(
                                words[1],
                                Integer.parseInt(words[2]),
                                ExternalProgram.of("sh", "-c", script).withSystemEnv(true))
                        .size();
            }
            case "publish" -> publish(Integer.parseInt(words[1]), words.length > 2);
            case "flood" -> flood(node.ref(words[1], words[2]), Integer.parseInt(words[3]));
            case "queued" ->
                node.network().node(words[1]).connection().orElseThrow().queuedBytes();
            case "call" -> node.ref("echo", words[1]).call(new byte[Integer.parseInt(words[2])], byte[].class).length;
            case "port" -> node.network().acceptors().getFirst().port();
            case "ping" -> node.ref("echo").call("pong", String.class);
            case "connections" -> counts.connections.size();
            case "messages" -> counts.messages;
            case "cutOff" -> counts.cutOff;
            case "dropped" ->
                sockets.stream()
                        .mapToLong(udp -> Long.parseLong(node.inspect(udp).getOrDefault("dropped", "0")))
                        .sum();
            case "used" -> NodeSpi.of(node).ioMemory().used();
            case "writerBacklog" -> NodeSpi.of(node).ioMemory().writerBacklog();
            case "overhead" -> NodeSpi.of(node).ioMemory().overhead();
            case "memory" -> memory();
            case "unblock" -> unblock();
            case "reset" -> reset();
            default -> throw new IllegalArgumentException(words[0]);
        };
    }

    private int listen(String behaviour, String framing, boolean tls) {
        TcpListener listener = TcpListener.on("127.0.0.1", 0)
                .withFraming(framing.equals("lines") ? Framing.lines() : Framing.lengthPrefixed(4));
        return Integer.parseInt(portsOf(open(behaviour, 1, tls ? listener.withTls(Tls.selfSigned()) : listener)));
    }

    private static String portsOf(List<ActorRef> servers) {
        return String.join(
                " ",
                servers.stream()
                        .map(server -> "" + server.call(new LocalAddress()).getPort())
                        .toList());
    }

    /** Opens the sockets for a new target, which owns them. */
    private List<ActorRef> open(String behaviour, int count, MetaProcess socket) {
        Target target = new Target(behaviour, counts);
        targets.add(node.spawn(() -> target));
        Callable<?> spawnAll = () -> sockets.addAll(IntStream.range(0, count)
                .mapToObj(n -> target.context.spawnMeta(socket))
                .toList());
        targets.getLast().withTimeout(Duration.ofSeconds(60)).call(spawnAll, Boolean.class);
        return sockets.subList(sockets.size() - count, sockets.size());
    }

    /**
     * Writes 25 records a second to every connection, until most connections are cut off or 30 seconds have passed.
     * Each record is filled with its number. Returns the number of records.
     */
    private int publish(int size, boolean isPersonal) throws InterruptedException {
        long start = System.nanoTime();
        int count = 0;
        while (count < 750 && counts.cutOff.get() <= counts.connections.size()) {
            byte[] record = new byte[size];
            Arrays.fill(record, (byte) count++);
            for (ActorRef connection : counts.connections) {
                connection.send(
                        isPersonal
                                ? ByteBuffer.wrap(record.clone())
                                        .putInt(connection.hashCode())
                                        .array()
                                : record);
            }
            Thread.sleep(Math.max(0, 40L * count - (System.nanoTime() - start) / 1_000_000));
        }
        return count;
    }

    /** Sends until a message is not accepted, and returns why not. */
    private static Delivery flood(ActorRef target, int size) {
        byte[] message = new byte[size];
        Delivery delivery;
        do {
            delivery = target.send(message);
        } while (delivery.isAccepted());
        return delivery;
    }

    /** Returns the live heap plus the direct memory. */
    private static long memory() {
        return LiveHeap.bytes()
                + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                        .mapToLong(BufferPoolMXBean::getMemoryUsed)
                        .sum();
    }

    private boolean unblock() {
        counts.unblocked.countDown();
        return true;
    }

    private boolean reset() {
        unblock();
        targets.forEach(target -> node.exit(target, ExitStatus.SHUTDOWN));
        targets.forEach(target -> node.whenExited(target).join());
        targets.clear();
        sockets.clear();
        counts = new Counts();
        return true;
    }

    private static final class Counts {
        final Set<ActorRef> connections = ConcurrentHashMap.newKeySet();
        final AtomicLong messages = new AtomicLong();
        final AtomicLong cutOff = new AtomicLong();
        final CountDownLatch unblocked = new CountDownLatch(1);
    }

    /**
     * "echo" returns each frame, "sink" answers with one byte, "large" has a child answer with 9 MB, and "blocked"
     * waits in its first message.
     */
    private static final class Target implements Actor {

        private static final Actor LARGE_SENDER = new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object connection) {
                ((ActorRef) connection)
                        .send(ByteBuffer.allocate(9_000_000)
                                .putInt(connection.hashCode())
                                .array());
                ctx.stop();
            }
        };

        private final String behaviour;
        private final Counts counts;
        private ActorContext context;

        Target(String behaviour, Counts counts) {
            this.behaviour = behaviour;
            this.counts = counts;
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) throws Exception {
            context = ctx;
            if ((request instanceof byte[] bytes && bytes.length > 1 << 22)
                    || (request instanceof String text && text.length() > 1 << 22)) {
                return new byte[1];
            }
            return request instanceof Callable<?> code ? code.call() : request;
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) throws InterruptedException {
            switch (message) {
                case Connected client -> counts.connections.add(client.connection());
                case Disconnected end -> {
                    if (end.status().kind() == ExitStatus.Kind.FAILED) {
                        System.out.println(end.status().reason());
                    }
                    counts.connections.remove(end.connection());
                    counts.cutOff.addAndGet(end.status().reason().contains("actor.node.io-memory") ? 1 : 0);
                }
                case BytesReceived in -> handle(in.connection(), in.bytes());
                case TextReceived in
                when behaviour.equals("large") -> ctx.spawn(() -> LARGE_SENDER).send(in.connection());
                case TextReceived in -> handle(in.connection(), behaviour.equals("echo") ? in.text() + "\n" : "");
                case SseReceived in -> handle(null, null);
                case DatagramReceived in -> handle(null, null);
                default -> {}
            }
        }

        private void handle(ActorRef connection, Object frame) throws InterruptedException {
            if (behaviour.equals("blocked")) {
                counts.unblocked.await();
            }
            counts.messages.incrementAndGet();
            if (behaviour.equals("echo") || behaviour.equals("sink")) {
                connection.send(behaviour.equals("echo") ? frame : new byte[] {1});
            }
        }
    }
}
