package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Topic;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.InheritedSettings;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.ProcessWatch;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.process.Signals;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.inspect.ChildSummary;
import io.actorboot.spi.inspect.ProcessDetails;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a process from another thread, without its help. */
public sealed class ProcessView implements ProcessInfo permits RouterView {

    final LocalProcess process;

    /** The figures of this view are those of the process alone, even if it has a router. */
    public ProcessView(LocalProcess process) {
        this.process = process;
    }

    public LocalProcess process() {
        return process;
    }

    @Override
    public ActorRef ref() {
        return process.self;
    }

    @Override
    public long id() {
        return process.id();
    }

    @Override
    public long parentId() {
        LocalProcess parent = process.parent();
        return parent == null ? 0 : parent.id();
    }

    @Override
    public boolean isMeta() {
        return process.kind().isAuxiliary();
    }

    @Override
    public boolean supervises() {
        return process.kind().supervises();
    }

    @Override
    public boolean isStalled() {
        return StallMonitor.hasReported(process);
    }

    @Override
    public long callbackNanos() {
        Runner runner = process.runner();
        return runner == null ? 0 : runner.unsampledNanos();
    }

    @Override
    public @Nullable String name() {
        return process.name();
    }

    @Override
    public String component() {
        return process.kind().counters().name();
    }

    @Override
    public Class<?> actorClass() {
        return process.kind().type();
    }

    @Override
    public ProcessState state() {
        return switch (process.phase()) {
            case STARTING -> ProcessState.STARTING;
            case ALIVE -> {
                if (process.isPaused()) {
                    yield ProcessState.PAUSED;
                }
                if (process.waitingOn() != null) {
                    yield ProcessState.WAITING;
                }
                yield process.mailbox.isBusy() ? ProcessState.RUNNING : ProcessState.IDLE;
            }
            case ENDING, STOPPING, RELEASING -> ProcessState.ZOMBIE;
            case DEAD -> ProcessState.DEAD;
        };
    }

    @Override
    public int mailboxSize() {
        Router router = process.router();
        return process.mailbox.size() + (router == null ? 0 : router.waiting());
    }

    @Override
    public @Nullable String key() {
        Address.Key address = process.slot == null ? null : process.slot.address();
        return address == null ? null : address.key();
    }

    @Override
    public @Nullable String owner() {
        return process.slot == null ? null : process.slot.ownerName();
    }

    @Override
    public Optional<ChildSummary> children() {
        return Optional.empty();
    }

    @Override
    public @Nullable String application() {
        InheritedSettings.Group group = process.settings().group();
        return group == null ? null : group.application();
    }

    @Override
    public Duration elapsed() {
        return Duration.ofNanos(Signals.elapsedNanos(process));
    }

    @Override
    public long messages() {
        return process.handled();
    }

    @Override
    public long sent() {
        return process.sent();
    }

    @Override
    public long runningNanos() {
        return process.runningNanos() + callbackNanos();
    }

    @Override
    public int restarts() {
        return process.restarts();
    }

    @Override
    public ProcessDetails details() {
        LocalProcess.Snapshot snapshot = process.snapshot();
        FeatureDetails features = FeatureDetails.of(process.runtime);
        Map<String, Integer> queues = new LinkedHashMap<>();
        Lane.ALL.forEach(lane -> queues.put(lane.name().toLowerCase(Locale.ROOT), process.mailbox.size(lane)));
        ActorRef parent = process.parentRef();
        Stream<String> watched =
                targets(snapshot.watched().stream(), Topic.class).map(this::label);
        Stream<String> followed = features.topicsFollowedBy(process).stream().map(this::label);
        return new ProcessDetails(
                parent == null ? null : parent.address(),
                process.options,
                queues,
                snapshot.restartedAfter(),
                targets(snapshot.watched(), true),
                targets(snapshot.watched(), false),
                snapshot.aliases(),
                features.metaProcessesOf(process),
                features.topicsOwnedBy(process),
                Stream.concat(watched, followed.sorted()).distinct().toList(),
                process.settings().env(),
                snapshot.trapsExits(),
                snapshot.sendPriority(),
                waitingFor(),
                currentMessage(),
                process.stack(),
                process.actor() instanceof SupervisingActor supervisor ? supervisor.settings() : Map.of(),
                (int) process.runtime.paused.stream().filter(this::isDescendant).count());
    }

    private boolean isDescendant(LocalProcess other) {
        LocalProcess ancestor = other.parent();
        while (ancestor != null && ancestor != process) {
            ancestor = ancestor.parent();
        }
        return ancestor != null;
    }

    private static List<Address> targets(List<ProcessWatch.Key> watched, boolean links) {
        return targets(watched.stream().filter(key -> key.isLink() == links), Address.class)
                .toList();
    }

    private static <T> Stream<T> targets(Stream<ProcessWatch.Key> watched, Class<T> type) {
        return watched.map(ProcessWatch.Key::target).filter(type::isInstance).map(type::cast);
    }

    private String label(Topic topic) {
        return topic.node().equals(process.runtime.name) ? topic.name() : topic.name() + " on " + topic.node();
    }

    @Nullable
    Address waitingFor() {
        Wait wait = process.waitingOn();
        return wait == null ? null : wait.target().address();
    }

    @Nullable
    String currentMessage() {
        Envelope current = process.currentEnvelope();
        Object payload = current == null ? null : SystemMessage.payloadOf(current.message());
        return payload == null ? null : Formatting.typeOf(payload);
    }

    Map<String, String> busyEntries() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("state", state().name());
        entries.put("message", requireNonNullElse(currentMessage(), "none"));
        Address waitingFor = waitingFor();
        if (waitingFor != null) {
            entries.put("waitingFor", waitingFor.toString());
        }
        entries.put("stack", String.join("\n", process.stack()));
        return Collections.unmodifiableMap(entries);
    }
}
