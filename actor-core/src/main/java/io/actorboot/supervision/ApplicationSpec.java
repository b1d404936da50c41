package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.supervision.ApplicationActor;
import io.actorboot.internal.supervision.Stopper;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A named group of processes that starts and stops as one. Immutable: each {@code with} method returns a changed copy.
 * It runs through {@link ActorNode#applications()}.
 */
public final class ApplicationSpec {

    private final Values values;

    private ApplicationSpec(Values values) {
        this.values = values;
    }

    /** Returns a temporary application with no members. Its name, of 1 to 255 bytes, may be a process's too. */
    public static ApplicationSpec named(String name) {
        return new ApplicationSpec(new Values(Checks.name(name, "application name")));
    }

    /**
     * Adds a member, which starts after those added before it, under its spec's name. A member is never restarted: for
     * that, make it a supervisor or put it under one. Of the spec, only its name, factory and options count.
     *
     * @throws IllegalArgumentException if a member has that name already, or the spec asks for a restart or for a start
     *     time-out above 15 seconds
     */
    public ApplicationSpec withMember(ChildSpec member) {
        String which = "the member '" + member.name() + "' of application '" + name() + "'";
        if (members().stream().anyMatch(other -> other.name().equals(member.name()))) {
            throw new IllegalArgumentException(which + " is there twice");
        }
        if (member.restart().orElse(Restart.TEMPORARY) != Restart.TEMPORARY) {
            throw new IllegalArgumentException(
                    which + " cannot be restarted. Put it under a supervisor, and make that the member.");
        }
        ApplicationActor.checkStartTimeout(member.options(), which);
        return with(copy -> copy.members =
                Stream.concat(members().stream(), Stream.of(member)).toList());
    }

    /** Sets the mode. */
    public ApplicationSpec withMode(ApplicationMode mode) {
        return with(copy -> copy.mode = requireNonNull(mode, "mode"));
    }

    /** Sets the applications that start before this one. */
    public ApplicationSpec withDependsOn(String... applications) {
        Arrays.stream(applications).forEach(other -> Checks.name(other, "application name"));
        return with(copy -> copy.dependsOn = List.of(applications));
    }

    /** Adds an environment entry, which for the application's processes wins over the node's. */
    public ApplicationSpec withEnv(String key, Object value) {
        return with(copy -> copy.env = copy.env.withEnv(key, value));
    }

    /** Sets the version, which is any text. */
    public ApplicationSpec withVersion(String version) {
        return with(copy -> copy.version = requireNonNull(version, "version"));
    }

    /** Sets the tags, which tell this instance of the application from others. */
    public ApplicationSpec withTags(String... tags) {
        return with(copy -> copy.tags = List.of(tags));
    }

    /** Sets the weight of this instance among others, from 0. The default is 100. */
    public ApplicationSpec withWeight(int weight) {
        return with(copy -> copy.weight = Checks.notNegative(weight, "weight"));
    }

    /** Says which named process has a role, so that others need not know that name. */
    public ApplicationSpec withRole(String role, String processName) {
        Map<String, String> roles = new LinkedHashMap<>(values.roles);
        roles.put(Checks.name(role, "role"), Checks.name(processName, "process name"));
        return with(copy -> copy.roles = Collections.unmodifiableMap(roles));
    }

    /** Sets how long a stop may take in all before the rest is killed. The default is 5 seconds. */
    public ApplicationSpec withStopTimeout(Duration timeout) {
        return with(copy -> copy.stopTimeout = Checks.positive(timeout, "stop time-out"));
    }

    /** Sets the callbacks. */
    public ApplicationSpec withCallbacks(Callbacks callbacks) {
        return with(copy -> copy.callbacks = requireNonNull(callbacks, "callbacks"));
    }

    /** Returns the name. */
    public String name() {
        return values.name;
    }

    /** Returns the members in start order. */
    public List<ChildSpec> members() {
        return values.members;
    }

    /** Returns the mode. */
    public ApplicationMode mode() {
        return values.mode;
    }

    /** Returns the applications that start before this one. */
    public List<String> dependsOn() {
        return values.dependsOn;
    }

    /** Returns the environment entries. */
    public Map<String, Object> env() {
        return values.env.env();
    }

    /** Returns the version, or an empty text. */
    public String version() {
        return values.version;
    }

    /** Returns the tags. */
    public List<String> tags() {
        return values.tags;
    }

    /** Returns the weight. */
    public int weight() {
        return values.weight;
    }

    /** Returns the process name of each role. */
    public Map<String, String> roles() {
        return values.roles;
    }

    /** Returns the stop time-out. */
    public Duration stopTimeout() {
        return values.stopTimeout;
    }

    /** Returns the callbacks. */
    public Callbacks callbacks() {
        return values.callbacks;
    }

    private ApplicationSpec with(Consumer<Values> change) {
        return new ApplicationSpec(values.with(change));
    }

    /** Code that runs at the steps in an application's life. */
    public interface Callbacks {

        /** Runs on the thread that loads it. If it throws, the application is not loaded. */
        default void onLoad(ActorNode node) throws Exception {}

        /** Runs when all members have started, and may call them. If it throws, the start fails. */
        default void onStart(ActorNode node, ApplicationMode mode) throws Exception {}

        /**
         * Runs when all its processes are gone, if {@link #onStart} had returned. It may send, but not call or spawn.
         */
        default void onStop(ActorNode node, ExitStatus status) throws Exception {}
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {

        private final String name;
        private List<ChildSpec> members = List.of();
        private ApplicationMode mode = ApplicationMode.TEMPORARY;
        private List<String> dependsOn = List.of();

        /** Only for its entries, whose keys ignore case. */
        private SpawnOptions env = SpawnOptions.defaults();

        private String version = "";
        private List<String> tags = List.of();
        private int weight = 100;
        private Map<String, String> roles = Map.of();
        private Duration stopTimeout = Stopper.DEFAULT_TIMEOUT;
        private Callbacks callbacks = new Callbacks() {};

        Values(String name) {
            this.name = name;
        }
    }
}
