package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.inspect.ProcessDetails;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a process from another thread, without its help. */
public record ProcessView(LocalProcess process) implements ProcessInfo {

    private static final int MAX_FRAMES = 64;

    public static Optional<ProcessInfo> of(ActorRef ref) {
        LocalProcess process = Ref.of(ref).process();
        return process == null || process.isDead() ? Optional.empty() : Optional.of(new ProcessView(process));
    }

    public static int waitingFor(ActorRef target) {
        Ref ref = Ref.of(target);
        LocalProcess process = ref.process();
        NameBinding<LocalProcess> binding = process == null ? ref.binding() : null;
        return process != null ? new ProcessView(process).mailboxSize() : binding == null ? 0 : binding.keptCount();
    }

    public static Optional<ExitStatus> exitStatusOf(ActorRef ref) {
        return Optional.ofNullable(Ref.of(ref).process())
                .filter(LocalProcess::isDead)
                .map(LocalProcess::exitStatus);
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
        return process.kind.isMeta();
    }

    @Override
    public boolean supervises() {
        return process.kind.supervises();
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
        return process.kind.counters().name();
    }

    @Override
    public Class<?> actorClass() {
        return process.kind.type();
    }

    @Override
    public ProcessState state() {
        return switch (process.phase()) {
            case STARTING -> ProcessState.STARTING;
            case ALIVE -> {
                if (process.isPaused()) {
                    yield ProcessState.PAUSED;
                }
                if (process.waitingOn != null) {
                    yield ProcessState.WAITING;
                }
                yield process.mailbox.isScheduled() ? ProcessState.RUNNING : ProcessState.IDLE;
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
        return process.seat instanceof KeySlot seat ? seat.address.key() : null;
    }

    @Override
    public @Nullable String application() {
        InheritedSettings.Group group = process.heritage.group();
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
    public long runningNanos() {
        return process.runningNanos + callbackNanos();
    }

    @Override
    public int restarts() {
        LazyProcessState extras = process.extrasIfAny();
        return extras == null ? 0 : extras.restarts;
    }

    @Override
    public ProcessDetails details() {
        LazyProcessState extras = requireNonNullElseGet(process.extrasIfAny(), LazyProcessState::new);
        List<ProcessWatch> watches;
        List<NameBinding<LocalProcess>> aliases;
        List<LocalProcess> metas;
        synchronized (process) {
            watches = extras.watching.values();
            aliases = extras.aliases.values();
            metas = extras.metas.values();
        }
        Map<String, Integer> queues = new LinkedHashMap<>();
        Lane.ALL.forEach(lane -> queues.put(lane.name().toLowerCase(Locale.ROOT), process.mailbox.size(lane)));
        LocalProcess spawner = process.parent();
        ActorRef parent = spawner != null ? spawner.self : RemoteSpawns.parentOf(process);
        return new ProcessDetails(
                parent == null ? null : parent.address(),
                process.options,
                queues,
                extras.restartedAfter,
                targets(watches, true),
                targets(watches, false),
                aliases.stream().map(NameBinding::address).toList(),
                metas.stream().map(meta -> meta.self.address()).toList(),
                process.runtime.topics.ownedBy(process),
                subscriptions(watches),
                process.heritage.env(),
                process.trapsExits,
                process.sendPriority,
                waitingFor(),
                currentMessage(),
                stack());
    }

    private static List<Address> targets(List<ProcessWatch> watches, boolean links) {
        return watches.stream()
                .filter(watch -> watch.key.isLink() == links)
                .flatMap(watch -> watch.key.target() instanceof Address address ? Stream.of(address) : Stream.empty())
                .toList();
    }

    private List<String> subscriptions(List<ProcessWatch> watches) {
        Stream<String> watched = watches.stream()
                .flatMap(watch ->
                        watch.key.target() instanceof TopicRef topic ? Stream.of(topic.label()) : Stream.empty());
        return Stream.concat(watched, process.runtime.topics.followedBy(process).stream())
                .distinct()
                .toList();
    }

    @Nullable
    Address waitingFor() {
        Wait wait = process.waitingOn;
        Ref target = wait == null ? null : requireNonNullElse(wait.server, wait.firstServer);
        return target == null ? null : target.address();
    }

    @Nullable
    String currentMessage() {
        Envelope current = process.current();
        Object payload = current == null ? null : SystemMessage.payloadOf(current.message());
        return payload == null ? null : Formatting.typeOf(payload);
    }

    private List<String> stack() {
        Runner runner = process.runner();
        if (runner == null) {
            return List.of();
        }
        List<String> frames = Arrays.stream(runner.thread().getStackTrace())
                .limit(MAX_FRAMES)
                .map(StackTraceElement::toString)
                .toList();
        // The runner may have gone on to another process meanwhile.
        return process.runner() == runner ? frames : List.of();
    }

    /** The stack as lines to append to a log entry. */
    public String stackText() {
        return stack().stream().map(frame -> "\n\tat " + frame).collect(Collectors.joining());
    }

    Map<String, String> busyEntries() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("state", state().name());
        entries.put("message", requireNonNullElse(currentMessage(), "none"));
        Address waitingFor = waitingFor();
        if (waitingFor != null) {
            entries.put("waitingFor", waitingFor.toString());
        }
        entries.put("stack", String.join("\n", stack()));
        return Collections.unmodifiableMap(entries);
    }

    public static boolean mayLeave(ActorRef target) {
        return target instanceof OutboundRef || Ref.of(target).shards() != null;
    }
}
