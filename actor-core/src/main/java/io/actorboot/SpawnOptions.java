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

/**
 * The settings with which a process starts, such as its name and the capacity of its mailbox. This class is immutable:
 * each {@code with} method returns a changed copy.
 */
public final class SpawnOptions {

    private static final SpawnOptions DEFAULTS = new SpawnOptions(new Values());

    private final Values values;

    private SpawnOptions(Values values) {
        this.values = values;
    }

    /** Returns the default options: no name, no links and an unbounded mailbox. */
    public static SpawnOptions defaults() {
        return DEFAULTS;
    }

    /** Returns the default options with a name for the process. The name has 1 to 255 bytes. */
    public static SpawnOptions named(String name) {
        return DEFAULTS.withName(name);
    }

    /** Sets the process's name, which has 1 to 255 bytes. */
    public SpawnOptions withName(String name) {
        return with(copy -> copy.name = Checks.name(name, "process name"));
    }

    /**
     * Sets how many messages and calls may wait in the mailbox. The mailbox has one queue for each
     * {@link MessagePriority}, and the capacity applies to each queue. The default is 0, which means no limit.
     */
    public SpawnOptions withMailboxCapacity(int capacity) {
        return with(copy -> copy.mailboxCapacity = Checks.notNegative(capacity, "mailbox capacity"));
    }

    /**
     * Sets a fallback process for one-way messages that do not fit in the full mailbox. The fallback process gets each
     * such message inside an {@link Overflow}, together with the tag. A call to the full mailbox still fails at once.
     */
    public SpawnOptions withFallback(ActorRef fallback, String tag) {
        return with(copy -> {
            copy.fallback = requireNonNull(fallback, "fallback");
            copy.fallbackTag = requireNonNull(tag, "tag");
        });
    }

    /** Sets the arguments that the actor can read with {@link ActorContext#args()}. No argument may be null. */
    public SpawnOptions withArgs(Object... args) {
        return with(copy -> copy.args = List.of(args));
    }

    /**
     * Adds an entry to the process's {@linkplain ProcessEnv environment}. The entry overrides an entry with the same
     * key from the node or the parent.
     */
    public SpawnOptions withEnv(String key, Object value) {
        SortedMap<String, Object> env = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        env.putAll(values.env);
        env.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
        return with(copy -> copy.env = Collections.unmodifiableSortedMap(env));
    }

    /**
     * Sets how long {@link Actor#onStart} may take. The default is 5 seconds. For a supervisor, the default is no
     * limit.
     */
    public SpawnOptions withStartTimeout(Duration timeout) {
        return with(copy -> copy.startTimeout = Checks.positive(timeout, "start time-out"));
    }

    /**
     * Sets whether the new process is linked to its parent, so that the new process ends when the parent ends. The
     * default is false. If you set this option, spawn the process through an {@link ActorContext}. A process that is
     * spawned through the {@link ActorNode} has no parent, so the node throws {@link IllegalArgumentException}.
     */
    public SpawnOptions withLinkToParent(boolean link) {
        return with(copy -> copy.linkToParent = link);
    }

    /**
     * Sets whether the parent is linked to the new process, so that the parent gets an exit signal when the new process
     * ends. The default is false. As with {@link #withLinkToParent}, you must spawn the process through an
     * {@link ActorContext}.
     */
    public SpawnOptions withLinkToChild(boolean link) {
        return with(copy -> copy.linkToChild = link);
    }

    /**
     * Limits the total number of messages, calls and events that the process may handle. If the process has reached the
     * limit and another message is next, the process ends with the failure "max steps exceeded". The message beyond the
     * limit is not handled, so a supervisor can pass it to the restarted process.
     */
    public SpawnOptions withMaxSteps(long steps) {
        return with(copy -> copy.maxSteps = Checks.positive(steps, "number of steps"));
    }

    /** Gives the process a {@link Budget} with this number of units. The number must be positive. */
    public SpawnOptions withBudget(long units) {
        return with(copy -> copy.budget = Checks.positive(units, "budget"));
    }

    /**
     * Sets whether the process is killed when it stalls, which means that one callback runs for longer than the
     * {@linkplain ActorNode.Builder#stallThreshold stall threshold}. The default is false.
     */
    public SpawnOptions withKillOnStall(boolean kill) {
        return with(copy -> copy.killOnStall = kill);
    }

    /** Sets the process's log level, in place of the level that the process would inherit. */
    public SpawnOptions withLogLevel(LogLevel level) {
        return with(copy -> copy.logLevel = requireNonNull(level, "level"));
    }

    /**
     * Sets the priority of the messages that the process sends. The effect is the same as calling
     * {@link ActorContext#setSendPriority} at the start of the process.
     */
    public SpawnOptions withSendPriority(MessagePriority priority) {
        return with(copy -> copy.sendPriority = requireNonNull(priority, "priority"));
    }

    /** Sets how the messages that the process sends to other nodes are compressed, in place of the node's setting. */
    public SpawnOptions withCompression(Compression compression) {
        return with(copy -> copy.compression = requireNonNull(compression, "compression"));
    }

    /** Returns the process's name, if a name is set. */
    public Optional<String> name() {
        return Optional.ofNullable(values.name);
    }

    /** Returns the capacity of each queue of the mailbox, or 0 for no limit. */
    public int mailboxCapacity() {
        return values.mailboxCapacity;
    }

    /** Returns the process that gets the messages that do not fit in the full mailbox, if such a process is set. */
    public Optional<ActorRef> fallback() {
        return Optional.ofNullable(values.fallback);
    }

    /** Returns the tag that was given to {@link #withFallback}, or an empty string if there is no fallback. */
    public String fallbackTag() {
        return values.fallbackTag;
    }

    /** Returns the arguments that the actor can read with {@link ActorContext#args()}. */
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

    /** Returns whether the new process is linked to its parent, and so ends when the parent ends. */
    public boolean linkToParent() {
        return values.linkToParent;
    }

    /** Returns whether the parent is linked to the new process, and so gets an exit signal when that process ends. */
    public boolean linkToChild() {
        return values.linkToChild;
    }

    /**
     * Returns how many messages, calls and events the process may handle, or {@link Long#MAX_VALUE} if no limit is set.
     */
    public long maxSteps() {
        return values.maxSteps;
    }

    /** Returns the number of units in the process's {@link Budget}, or {@link Long#MAX_VALUE} if no budget is set. */
    public long budget() {
        return values.budget;
    }

    /** Returns whether the process is killed when one of its callbacks is reported as stalled. */
    public boolean killOnStall() {
        return values.killOnStall;
    }

    /** Returns the log level, if one is set. */
    public Optional<LogLevel> logLevel() {
        return Optional.ofNullable(values.logLevel);
    }

    /** Returns the priority of the messages that the process sends. */
    public MessagePriority sendPriority() {
        return values.sendPriority;
    }

    /** Returns the compression of the process's messages to other nodes, if the process has its own setting. */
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
