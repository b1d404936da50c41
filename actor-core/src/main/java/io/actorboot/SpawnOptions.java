package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.Compression;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How to start a process. Immutable: each {@code with} method returns a changed copy. */
public final class SpawnOptions {

    private static final SpawnOptions DEFAULTS = new SpawnOptions(new Values());

    private final Values values;

    private SpawnOptions(Values values) {
        this.values = values;
    }

    /** Returns the options of a process with no name, no links and an unbounded mailbox. */
    public static SpawnOptions defaults() {
        return DEFAULTS;
    }

    /** Returns the defaults with a name. */
    public static SpawnOptions named(String name) {
        return DEFAULTS.withName(name);
    }

    /** Sets the process's name, of 1 to 255 bytes. */
    public SpawnOptions withName(String name) {
        return with(copy -> copy.name = Checks.name(name, "process name"));
    }

    /** Sets how many messages and calls each of the mailbox's queues holds. 0, the default, is unbounded. */
    public SpawnOptions withMailboxCapacity(int capacity) {
        return with(copy -> copy.mailboxCapacity = Checks.notNegative(capacity, "mailbox capacity"));
    }

    /** Sends what the full mailbox refuses to another process, as an {@link Overflow}. Calls still fail at once. */
    public SpawnOptions withFallback(ActorRef fallback, String tag) {
        return with(copy -> {
            copy.fallback = requireNonNull(fallback, "fallback");
            copy.fallbackTag = requireNonNull(tag, "tag");
        });
    }

    /** Sets what {@link ActorContext#args()} returns. None may be null. */
    public SpawnOptions withArgs(Object... args) {
        return with(copy -> copy.args = List.of(args));
    }

    /** Adds an environment entry, which wins over the node's and the parent's. */
    public SpawnOptions withEnv(String key, Object value) {
        SortedMap<String, Object> env = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        env.putAll(values.env);
        env.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
        return with(copy -> copy.env = Collections.unmodifiableSortedMap(env));
    }

    /** Sets how long {@link Actor#onStart} may take. The default is 5 seconds, and none for a supervisor. */
    public SpawnOptions withStartTimeout(Duration timeout) {
        return with(copy -> copy.startTimeout = Checks.positive(timeout, "start time-out"));
    }

    /** Links the child to its parent, so that it ends when the parent does. */
    public SpawnOptions withLinkToParent(boolean link) {
        return with(copy -> copy.linkToParent = link);
    }

    /** Links the parent to the child, so that it gets an exit signal when the child ends. */
    public SpawnOptions withLinkToChild(boolean link) {
        return with(copy -> copy.linkToChild = link);
    }

    /**
     * Limits the messages, calls and events that the process handles. When one more is next, it ends with the failure
     * "max steps exceeded", and that one stays queued.
     */
    public SpawnOptions withMaxSteps(long steps) {
        return with(copy -> copy.maxSteps = Checks.positive(steps, "number of steps"));
    }

    /** Gives the process a positive {@link Budget}. */
    public SpawnOptions withBudget(long units) {
        return with(copy -> copy.budget = Checks.positive(units, "budget"));
    }

    /** Has the process killed when the stall monitor reports it. */
    public SpawnOptions withKillOnStall(boolean kill) {
        return with(copy -> copy.killOnStall = kill);
    }

    /** Sets the process's log level, in place of the one that it would inherit. */
    public SpawnOptions withLogLevel(LogLevel level) {
        return with(copy -> copy.logLevel = requireNonNull(level, "level"));
    }

    /** Sets the {@linkplain ActorContext#setSendPriority priority of what the process sends}, from its start on. */
    public SpawnOptions withSendPriority(MessagePriority priority) {
        return with(copy -> copy.sendPriority = requireNonNull(priority, "priority"));
    }

    /** Sets the compression of what the process sends to other nodes, in place of the node's. */
    public SpawnOptions withCompression(Compression compression) {
        return with(copy -> copy.compression = requireNonNull(compression, "compression"));
    }

    /** Returns the name, if one is set. */
    public Optional<String> name() {
        return Optional.ofNullable(values.name);
    }

    /** Returns the capacity of each queue, or 0 for unbounded. */
    public int mailboxCapacity() {
        return values.mailboxCapacity;
    }

    /** Returns the fallback process, if one is set. */
    public Optional<ActorRef> fallback() {
        return Optional.ofNullable(values.fallback);
    }

    /** Returns the tag that was set with the fallback, or an empty text. */
    public String fallbackTag() {
        return values.fallbackTag;
    }

    /** Returns the arguments. */
    public List<Object> args() {
        return values.args;
    }

    /** Returns the environment entries. */
    public Map<String, Object> env() {
        return values.env;
    }

    /** Returns the start time-out, if one is set. */
    public Optional<Duration> startTimeout() {
        return Optional.ofNullable(values.startTimeout);
    }

    /** Returns whether the child is linked to its parent. */
    public boolean linkToParent() {
        return values.linkToParent;
    }

    /** Returns whether the parent is linked to the child. */
    public boolean linkToChild() {
        return values.linkToChild;
    }

    /** Returns the limit of steps, which is {@link Long#MAX_VALUE} unless one is set. */
    public long maxSteps() {
        return values.maxSteps;
    }

    /** Returns the budget, which is {@link Long#MAX_VALUE} unless one is set. */
    public long budget() {
        return values.budget;
    }

    /** Returns whether the process is killed on a stall. */
    public boolean killOnStall() {
        return values.killOnStall;
    }

    /** Returns the log level, if one is set. */
    public Optional<LogLevel> logLevel() {
        return Optional.ofNullable(values.logLevel);
    }

    /** Returns the priority of what the process sends. */
    public MessagePriority sendPriority() {
        return values.sendPriority;
    }

    /** Returns the compression, if one is set. */
    public Optional<Compression> compression() {
        return Optional.ofNullable(values.compression);
    }

    private SpawnOptions with(Consumer<Values> change) {
        return new SpawnOptions(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {
        private @Nullable String name;
        private int mailboxCapacity;
        private @Nullable ActorRef fallback;
        private String fallbackTag = "";
        private List<Object> args = List.of();
        private Map<String, Object> env = Map.of();
        private @Nullable Duration startTimeout;
        private boolean linkToParent;
        private boolean linkToChild;
        private long maxSteps = Long.MAX_VALUE;
        private long budget = Long.MAX_VALUE;
        private boolean killOnStall;
        private @Nullable LogLevel logLevel;
        private MessagePriority sendPriority = MessagePriority.NORMAL;
        private @Nullable Compression compression;
    }
}
