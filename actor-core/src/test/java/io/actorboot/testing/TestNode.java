package io.actorboot.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import com.sun.management.HotSpotDiagnosticMXBean;
import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.NodeStats;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each test a node, its log and its dead letters, and afterwards asserts that closing left nothing behind. */
public abstract class TestNode {

    private static final AtomicInteger NUMBERS = new AtomicInteger();

    protected final ManualTime time = new ManualTime();
    protected final Queue<DeadLetter> deadLetters = new ConcurrentLinkedQueue<>();
    protected ActorNode node;

    /** The node of {@link #target()}, which is the same one unless the test has another distance. */
    protected ActorNode far;

    private final List<ActorNode> nodes = new CopyOnWriteArrayList<>();

    private final Queue<ILoggingEvent> log = new ConcurrentLinkedQueue<>();
    private final List<Gate> gates = new CopyOnWriteArrayList<>();
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            event.getFormattedMessage();
            event.getMDCPropertyMap();
            event.getCallerData();
            log.add(event);
        }
    };

    @BeforeEach
    final void startNode() {
        appender.start();
        rootLogger().addAppender(appender);
        start(builder -> {});
    }

    /** Replaces the node with one that has other settings. */
    protected final void start(Consumer<ActorNode.Builder> settings) {
        nodes.forEach(ActorNode::closeNow);
        nodes.clear();
        Supplier<ActorNode> one = () -> another(newName(), settings.andThen(distance()::prepare));
        node = one.get();
        far = distance().targetsNode(node, one);
    }

    protected Distance distance() {
        return new Distance() {};
    }

    protected static String newName() {
        return "test" + NUMBERS.incrementAndGet() + "@localhost";
    }

    /** Starts a further node, which is closed and checked like the first. */
    protected final ActorNode another(String name, Consumer<ActorNode.Builder> settings) {
        ActorNode.Builder builder = ActorNode.builder(name);
        settings.accept(builder);
        ActorNode started = builder.start();
        started.onDeadLetter(deadLetters::add);
        nodes.add(started);
        return started;
    }

    protected final void settle() {
        distance().settle(node, far);
    }

    protected final void useManualTime() {
        start(builder -> BuilderSpi.of(builder).timeSource(time));
    }

    @AfterEach
    final void nothingIsLeft() {
        try {
            gates.forEach(Gate::open);
            nodes.forEach(ActorNode::closeNow);
            nodes.forEach(TestNode::assertEmpty);
            assertThat(logged("outside any actor's callback")).isEmpty();
            assertThat(logged("A timer's task failed")).isEmpty();
        } finally {
            rootLogger().detachAppender(appender);
        }
    }

    private static void assertEmpty(ActorNode node) {
        NodeStats left = node.stats();
        assertThat(List.of(
                        left.processes(), left.names(), left.aliases(), left.topics(), left.watches(), left.timers()))
                .as("processes, names, aliases, topics, watches and timers")
                .containsOnly(0L);
        assertThat(NodeInspector.of(node).countByState().get(ProcessState.PAUSED))
                .as("paused")
                .isZero();
        eventually(() -> assertThat(threadsOf(node)).isEmpty());
    }

    private static ch.qos.logback.classic.Logger rootLogger() {
        return (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    }

    /** The node's threads, virtual ones included. */
    protected static List<String> threadsOf(ActorNode node) throws IOException {
        Path dump = Files.createTempFile("threads", ".txt");
        Files.delete(dump);
        try {
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                    .dumpThreads(dump.toString(), HotSpotDiagnosticMXBean.ThreadDumpFormat.TEXT_PLAIN);
            return Files.readAllLines(dump).stream()
                    .filter(line -> line.contains("-" + node.name() + "\""))
                    .toList();
        } finally {
            Files.deleteIfExists(dump);
        }
    }

    public static void eventually(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval((polls, before) -> Duration.ofMillis(Math.min(2L * polls, 50)))
                .pollInSameThread()
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    protected static <T> T within(Future<T> future) {
        try {
            return future.get(60, TimeUnit.SECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            throw new AssertionError(e);
        }
    }

    protected static Throwable failureOf(Future<?> future) {
        Throwable thrown = catchThrowable(() -> future.get(60, TimeUnit.SECONDS));
        assertThat(thrown).isInstanceOf(ExecutionException.class);
        return thrown.getCause();
    }

    /** Runs code that blocks on a thread of its own. */
    protected static <T> CompletableFuture<T> inBackground(Supplier<T> code) {
        return CompletableFuture.supplyAsync(
                code, task -> Thread.ofPlatform().daemon().start(task));
    }

    /** The process's own entries. An inspection that is not answered in time gives the stack, and is repeated. */
    protected final Map<String, String> inspected(ActorRef ref) {
        return await().pollDelay(Duration.ZERO)
                .pollInSameThread()
                .atMost(Duration.ofSeconds(30))
                .until(() -> node.inspect(ref), entries -> !entries.containsKey("stack"));
    }

    /** The log entries, with their stacks, that contain the text. */
    protected final List<String> logged(String text) {
        return log.stream()
                .map(event ->
                        event.getFormattedMessage() + "\n" + ThrowableProxyUtil.asString(event.getThrowableProxy()))
                .filter(entry -> entry.contains(text))
                .toList();
    }

    /** The one log event with exactly this text. */
    protected final ILoggingEvent line(String text) {
        List<ILoggingEvent> found = log.stream()
                .filter(event -> text.equals(event.getFormattedMessage()))
                .toList();
        assertThat(found).hasSize(1);
        return found.getFirst();
    }

    protected final List<Object> deadLetters(DeadLetter.Reason reason) {
        return deadLetters.stream()
                .filter(letter -> letter.reason() == reason)
                .map(DeadLetter::message)
                .toList();
    }

    protected final ExitStatus exitOf(ActorRef ref) {
        return within(node.whenExited(ref));
    }

    protected final ProcessInfo info(ActorRef ref) {
        return NodeInspector.of(ref.address().node().equals(far.name()) ? far : node)
                .process(ref.address())
                .orElseThrow(() -> new AssertionError("no process at " + ref));
    }

    protected final void awaitState(ActorRef ref, ProcessState state) {
        eventually(() -> assertThat(info(ref).state()).isEqualTo(state));
    }

    /** A gate that opens, at the latest, when the test ends. */
    protected final Gate gate() {
        Gate gate = new Gate();
        gates.add(gate);
        return gate;
    }

    /** Holds a puppet in a handler until the gate is opened. */
    protected final Gate block(ActorRef puppet) {
        Gate gate = gate();
        puppet.send((Puppet.Action) ctx -> gate.pass());
        gate.awaitArrival();
        return gate;
    }

    protected final Puppet puppet() {
        return puppet(SpawnOptions.defaults());
    }

    protected final Puppet puppet(SpawnOptions options) {
        Puppet puppet = new Puppet();
        puppet.ref = node.spawn(() -> puppet, options);
        puppet.beforeLooking = this::settle;
        return puppet;
    }

    protected final Puppet target() {
        return target(SpawnOptions.defaults());
    }

    /** A puppet on the far node, with the ref that the test's own node has for it. */
    protected final Puppet target(SpawnOptions options) {
        Puppet puppet = new Puppet();
        puppet.ref = target(() -> puppet, options);
        puppet.beforeLooking = this::settle;
        return puppet;
    }

    protected final ActorRef target(ActorFactory factory, SpawnOptions options) {
        ActorRef there = far.spawn(factory, options);
        return far == node ? there : node.ref(there.address());
    }

    protected final ActorRef targetNamed(String name) {
        return node.ref(name, far.name());
    }

    /** The ref as a process's own node has it. One that a test's code has captured would go around the network. */
    protected static ActorRef from(ActorContext ctx, ActorRef ref) {
        return ctx.node().ref(ref.address());
    }
}
