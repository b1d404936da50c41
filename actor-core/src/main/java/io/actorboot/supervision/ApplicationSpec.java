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
 * Describes an application, which is a named group of processes that start and stop together. Load and start the
 * application through {@link ActorNode#applications()}.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
 */
public final class ApplicationSpec {

    private final Values values;

    private ApplicationSpec(Values values) {
        this.values = values;
    }

    /**
     * Returns the spec of an application with no members and the mode {@link ApplicationMode#TEMPORARY}. The name has 1
     * to 255 bytes. A process may have the same name as an application.
     */
    public static ApplicationSpec named(String name) {
        return new ApplicationSpec(new Values(Checks.name(name, "application name")));
    }

    /**
     * Adds a member, which is a process that the application starts. Members start in the order in which they were
     * added, each under the name in its {@link ChildSpec}. Only the name, the factory and the options of the
     * {@code ChildSpec} are used.
     *
     * <p>An application never restarts a member. If a process must be restarted, put it under a supervisor, and make
     * the supervisor the member.
     *
     * @throws IllegalArgumentException if another member has the same name, or the member has a restart type other than
     *     {@link Restart#TEMPORARY}, or a start time-out of more than 15 seconds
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

    /**
     * Sets the mode, which decides whether the application stops when a member ends. The default is
     * {@link ApplicationMode#TEMPORARY}.
     */
    public ApplicationSpec withMode(ApplicationMode mode) {
        return with(copy -> copy.mode = requireNonNull(mode, "mode"));
    }

    /** Sets the names of the applications that must start before this application. */
    public ApplicationSpec withDependsOn(String... applications) {
        Arrays.stream(applications).forEach(other -> Checks.name(other, "application name"));
        return with(copy -> copy.dependsOn = List.of(applications));
    }

    /**
     * Adds an entry to the environment of the application's processes. The entry overrides the node's entry with the
     * same key.
     */
    public ApplicationSpec withEnv(String key, Object value) {
        return with(copy -> copy.env = copy.env.withEnv(key, value));
    }

    /** Sets the application's version, which can be any text. */
    public ApplicationSpec withVersion(String version) {
        return with(copy -> copy.version = requireNonNull(version, "version"));
    }

    /**
     * Sets the tags that the application has on this node. In a cluster, a sender can limit its messages for a
     * {@linkplain #withRole role} to the nodes where the application has a given tag.
     */
    public ApplicationSpec withTags(String... tags) {
        return with(copy -> copy.tags = List.of(tags));
    }

    /**
     * Sets the weight that the application has on this node. If several nodes of a cluster run the application, the
     * messages for a {@linkplain #withRole role} are divided among the nodes in proportion to their weights. The weight
     * must not be negative. The default is 100.
     */
    public ApplicationSpec withWeight(int weight) {
        return with(copy -> copy.weight = Checks.notNegative(weight, "weight"));
    }

    /**
     * Assigns a role to the process with the given name. A role is a name for a service that the application offers in
     * a cluster. A sender gets a ref from {@link io.actorboot.cluster.Cluster#role(String, String)}, and needs to know
     * neither the process's name nor its node.
     */
    public ApplicationSpec withRole(String role, String processName) {
        Map<String, String> roles = new LinkedHashMap<>(values.roles);
        roles.put(Checks.name(role, "role"), Checks.name(processName, "process name"));
        return with(copy -> copy.roles = Collections.unmodifiableMap(roles));
    }

    /**
     * Sets how long the whole application may take to stop. After this time, its remaining processes are killed. The
     * default is 5 seconds.
     */
    public ApplicationSpec withStopTimeout(Duration timeout) {
        return with(copy -> copy.stopTimeout = Checks.positive(timeout, "stop time-out"));
    }

    /** Sets the code that runs when the application is loaded, has started and has stopped. */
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

    /** Returns the names of the applications that must start before this application. */
    public List<String> dependsOn() {
        return values.dependsOn;
    }

    /** Returns the environment entries. */
    public Map<String, Object> env() {
        return values.env.env();
    }

    /** Returns the application's version, or an empty string if no version is set. */
    public String version() {
        return values.version;
    }

    /** Returns the tags. */
    public List<String> tags() {
        return values.tags;
    }

    /** Returns the weight, which decides this node's share of the messages for a {@linkplain #withRole role}. */
    public int weight() {
        return values.weight;
    }

    /** Returns a map from each role to the name of the process that has the role. */
    public Map<String, String> roles() {
        return values.roles;
    }

    /** Returns how long the whole application may take to stop before its remaining processes are killed. */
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

    /** Code that runs when an application is loaded, has started and has stopped. */
    public interface Callbacks {

        /**
         * Runs when the application is loaded, on the thread that loads it. If this method throws, the application is
         * not loaded.
         */
        default void onLoad(ActorNode node) throws Exception {}

        /**
         * Runs when all members have started, so this method may call the members. If this method throws, the start of
         * the application fails.
         */
        default void onStart(ActorNode node, ApplicationMode mode) throws Exception {}

        /**
         * Runs when all processes of the application have ended, but only if {@link #onStart} has returned normally.
         * This method may send messages, but may not make calls or spawn processes.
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
