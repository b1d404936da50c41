package io.actorboot.internal.node;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.internal.inspect.BusyProcesses;
import io.actorboot.internal.inspect.ProcessView;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.topic.Topics;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.inspect.ComponentStats;
import io.actorboot.spi.inspect.DeadLetterSummary;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.spi.inspect.TopicInfo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Answers questions about a node from its runtime. */
record LocalNodeInspector(NodeRuntime runtime, long startedAt) implements NodeInspector {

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
        runtime.processes.forEach(process -> visitor.accept(new ProcessView(process)));
    }

    @Override
    public Optional<ProcessInfo> process(Address address) {
        return ProcessView.of(runtime.ref(address));
    }

    @Override
    public int waitingFor(ActorRef target) {
        return ProcessView.waitingFor(target);
    }

    @Override
    public Optional<ExitStatus> exitStatus(ActorRef pid) {
        return ProcessView.exitStatusOf(pid);
    }

    @Override
    public Map<ProcessState, Long> countByState() {
        return BusyProcesses.countByState(runtime);
    }

    @Override
    public List<ProcessInfo> busyProcesses() {
        return BusyProcesses.busyProcesses(runtime);
    }

    @Override
    public Map<String, Long> waitingByComponent() {
        return BusyProcesses.waitingByComponent(runtime);
    }

    @Override
    public List<TopicInfo> topics() {
        return Topics.of(runtime).describe();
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
}
