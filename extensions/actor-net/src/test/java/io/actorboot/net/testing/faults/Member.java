package io.actorboot.net.testing.faults;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.cluster.Election;
import io.actorboot.cluster.ElectionEvent;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** The work of one node under test, in a JVM of its own. It calls every key again and again. */
public final class Member {

    public static final String DURABLE = "tally";

    static final String SINGLETON = "singleton";
    static final String TERMS = "terms";
    static final List<String> KEYS =
            IntStream.range(0, 30).mapToObj(i -> "k" + i).toList();

    private final Path folder;
    private final ActorNode node;
    private final AtomicLong operations = new AtomicLong();
    private volatile boolean closing;

    private Member(Path folder, ActorNode node) {
        this.folder = folder;
        this.node = node;
    }

    /**
     * Runs until the JVM's input ends. The durable keys belong to the keyed actor {@link #DURABLE}, if there are any.
     */
    public static void run(Path folder, ActorNode node, List<String> durableKeys) throws Exception {
        new Member(folder, node).run(durableKeys);
    }

    /** Describes a node that logs to the console. */
    public static ActorNode.Builder builder(String name, Coordinator coordinator) {
        ch.qos.logback.classic.Logger root = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("ROOT");
        new ch.qos.logback.classic.BasicConfigurator().configure(root.getLoggerContext());
        return ActorNode.builder(name)
                .network(NetworkSpec.enabled("a cookie for tests").withAcceptor(Acceptor.onPort(0)))
                .cluster(ClusterSpec.defaults().withCoordinator(coordinator));
    }

    private void run(List<String> durableKeys) throws Exception {
        node.spawn(KeyedSpec.of(() -> new Counter(null)), SpawnOptions.named("counters"));
        node.spawn(ClusterSpi.singleton(KeyedSpec.of(() -> new Counter(SINGLETON))), SpawnOptions.named(SINGLETON));
        node.spawn(Candidate::new);
        Path calls = History.callsOf(folder, ProcessHandle.current().pid());
        try (PrintStream out = new PrintStream(new FileOutputStream(calls.toFile()), true);
                ExecutorService callers = Executors.newVirtualThreadPerTaskExecutor()) {
            KEYS.forEach(key -> callers.submit(() -> call(node.ref("counters").forKey(key), key, out)));
            durableKeys.forEach(
                    key -> callers.submit(() -> call(node.ref(DURABLE).forKey(key), key, out)));
            callers.submit(() -> call(node.ref(SINGLETON), SINGLETON, out));
            System.in.readAllBytes();
            closing = true;
        }
    }

    private Void call(ActorRef target, String key, PrintStream out) throws InterruptedException {
        while (!closing) {
            String operation = nextOperation();
            String outcome;
            try {
                outcome = String.valueOf(target.call(operation, Long.class));
            } catch (ActorException e) {
                outcome = "0 " + e.toString().replace('\n', ' ');
            }
            out.writeBytes((key + " " + operation + " " + outcome + "\n").getBytes(StandardCharsets.UTF_8));
            Thread.sleep(ThreadLocalRandom.current().nextInt(300));
        }
        return null;
    }

    private String nextOperation() {
        return ProcessHandle.current().pid() + "-" + operations.incrementAndGet();
    }

    private Register open(String key, long token, ActorContext ctx) throws IOException {
        return new Register(
                History.registerOf(folder, key), token, ctx.self().address().toString());
    }

    private final class Counter implements Actor {

        private final String fixedKey;
        private Register register;

        Counter(String fixedKey) {
            this.fixedKey = fixedKey;
        }

        @Override
        public void onStart(ActorContext ctx) throws IOException {
            register = open(fixedKey == null ? ctx.key() : fixedKey, ctx.fencingToken(), ctx);
        }

        @Override
        public Object onCall(ActorContext ctx, Object operation) throws Exception {
            Thread.sleep(15); // so that a fault often finds a write under way
            return register.add((String) operation);
        }
    }

    /** It writes for as long as it believes that it leads. */
    private final class Candidate implements Actor {

        private Election election;
        private Register register;

        @Override
        public void onStart(ActorContext ctx) {
            election = ctx.joinElection("chief");
            ctx.self().send("tick");
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) throws Exception {
            if (message instanceof ElectionEvent.Leading leading) {
                register = open(TERMS, leading.term(), ctx);
            } else if (message instanceof ElectionEvent.Following) {
                register = null;
            } else if (message.equals("tick")) {
                if (register != null && election.isLeader()) {
                    register.add(nextOperation());
                }
                ctx.sendAfter(Duration.ofMillis(20), ctx.self(), "tick");
            }
        }
    }
}
