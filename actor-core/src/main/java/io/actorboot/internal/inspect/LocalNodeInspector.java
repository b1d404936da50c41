package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spi.inspect.ComponentStats;
import io.actorboot.spi.inspect.DeadLetterSummary;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spi.inspect.TopicInfo;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions about a node without waiting for any process. The methods that report activity look only at the
 * runners, the run queues and the paused processes, so they cost the same however many processes are idle.
 *
 * @param runtime the node's runtime
 * @param startedAt when the node started, by its own clock
 * @param listTopics describes the node's topics
 */
public record LocalNodeInspector(NodeRuntime runtime, long startedAt, Supplier<List<TopicInfo>> listTopics)
        implements NodeInspector {

    @Override
    public Duration uptime() {
        return Duration.ofNanos(runtime.time.nanoTime() - startedAt);
    }

    @Override
    public Optional<ProcessInfo> currentProcess() {
        return Optional.ofNullable(LocalProcess.runningOn(Runner.current())).map(ProcessView::new);
    }

    @Override
    public void forEachProcess(Consumer<ProcessInfo> visitor) {
        BusyChildren busyChildren = new BusyChildren(this::busy);
        runtime.processes.forEach(process -> visitor.accept(viewOf(process, busyChildren)));
    }

    private static ProcessInfo viewOf(LocalProcess process, Function<Router, List<LocalProcess>> busyChildren) {
        Router router = process.router();
        return router == null ? new ProcessView(process) : new RouterView(router, busyChildren);
    }

    @Override
    public Optional<ProcessInfo> process(Address address) {
        LocalProcess process = Ref.of(runtime.ref(address)).process();
        return process == null || process.isDead()
                ? Optional.empty()
                : Optional.of(viewOf(process, new BusyChildren(this::busy)));
    }

    @Override
    public Optional<ActorHistory> history(String name, @Nullable String key) {
        return runtime.history.of(name, key);
    }

    @Override
    public List<ActorHistory> latestCrashed(int limit) {
        return runtime.history.latestCrashed(limit);
    }

    @Override
    public int waitingFor(ActorRef target) {
        LocalProcess process = Ref.of(target).process();
        if (process != null) {
            return new ProcessView(process).mailboxSize();
        }
        NameBinding<LocalProcess> binding = Ref.of(target).binding();
        return binding == null ? 0 : binding.bufferedCount();
    }

    @Override
    public Optional<ExitStatus> exitStatus(ActorRef pid) {
        LocalProcess process = Ref.of(pid).process();
        return process != null && process.isDead() ? Optional.of(process.exitStatus()) : Optional.empty();
    }

    @Override
    public Map<ProcessState, Long> countByState() {
        Map<ProcessState, Long> counts = new EnumMap<>(ProcessState.class);
        EnumSet.complementOf(EnumSet.of(ProcessState.DEAD)).forEach(state -> counts.put(state, 0L));
        long busy = runtime.paused.size();
        counts.put(ProcessState.PAUSED, busy);
        for (Runner runner : runtime.scheduler.runners()) {
            LocalProcess process = LocalProcess.runningOn(runner);
            ProcessState state = process == null ? ProcessState.DEAD : new ProcessView(process).state();
            if (state != ProcessState.DEAD && state != ProcessState.IDLE && state != ProcessState.PAUSED) {
                counts.merge(state, 1L, Long::sum);
                busy++;
            }
        }
        counts.put(ProcessState.IDLE, Math.max(0, runtime.processes.size() - busy));
        return counts;
    }

    @Override
    public List<ProcessInfo> busyProcesses() {
        Set<LocalProcess> busy = busy();
        BusyChildren busyChildren = new BusyChildren(() -> busy);
        return busy.stream().map(process -> viewOf(process, busyChildren)).toList();
    }

    @Override
    public Map<String, Long> waitingByComponent() {
        Map<String, Long> waiting = new HashMap<>();
        for (LocalProcess process : busy()) {
            Router router = process.router();
            Counters children = router == null ? null : router.childCounters();
            Counters counters = requireNonNullElse(children, process.kind().counters());
            waiting.merge(counters.name(), (long) new ProcessView(process).mailboxSize(), Long::sum);
        }
        return waiting;
    }

    /** Returns the processes that are running, have a router, or have messages and wait for a turn or are paused. */
    private Set<LocalProcess> busy() {
        Set<LocalProcess> busy = new HashSet<>(runtime.routers);
        Consumer<Task> visitor = task -> {
            if (task instanceof LocalProcess process
                    && !process.isDead()
                    && (process.runner() != null || process.mailbox.size() > 0)) {
                busy.add(process);
            }
        };
        runtime.paused.forEach(visitor);
        runtime.scheduler.forEachTask(runtime.processes.size(), visitor);
        return busy;
    }

    @Override
    public List<TopicInfo> topics() {
        return listTopics.get();
    }

    @Override
    public long failedCalls(CallFailure reason) {
        return runtime.failedCalls(reason).sum();
    }

    @Override
    public List<ComponentStats> components() {
        return runtime.components.all();
    }

    @Override
    public ComponentStats component(String name) {
        return runtime.components.named(name);
    }

    @Override
    public Cancellable onComponent(Consumer<ComponentStats> listener) {
        return runtime.components.listen(listener);
    }

    @Override
    public long deadLetters(DeadLetter.Reason reason) {
        return runtime.deadLetters.count(reason);
    }

    @Override
    public List<DeadLetterSummary> recentDeadLetters() {
        return runtime.deadLetters.recent();
    }

    /** Finds the busy children of all routers at its first use, so that one listing looks for them only once. */
    private static final class BusyChildren implements Function<Router, List<LocalProcess>> {

        private final Supplier<Set<LocalProcess>> busy;
        private @Nullable Map<Router, List<LocalProcess>> byRouter;

        BusyChildren(Supplier<Set<LocalProcess>> busy) {
            this.busy = busy;
        }

        @Override
        public synchronized List<LocalProcess> apply(Router router) {
            if (byRouter == null) {
                byRouter = busy.get().stream()
                        .filter(process -> process.slot != null)
                        .collect(Collectors.groupingBy(
                                child -> requireNonNull(child.slot).router()));
            }
            return byRouter.getOrDefault(router, List.of());
        }
    }
}
