package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorFactory;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Describes one child of a supervisor: its name, how its actor is created, and when it is restarted. This class is
 * immutable: each {@code with} method returns a changed copy.
 */
public final class ChildSpec {

    private final Values values;

    private ChildSpec(Values values) {
        this.values = values;
    }

    /**
     * Returns the spec of a child that has the given name and whose actor the factory creates. To nest supervisors,
     * pass a {@link SupervisorSpec} as the factory.
     */
    public static ChildSpec of(String name, ActorFactory factory) {
        return new ChildSpec(new Values(name)).with(copy -> copy.factory = requireNonNull(factory, "factory"));
    }

    /**
     * Returns the spec of a child with the given name. A
     * {@linkplain io.actorboot.ActorNode#registerFactory registered factory}, such as a Spring component, creates the
     * actor.
     */
    public static ChildSpec of(String name, String factoryName) {
        return new ChildSpec(new Values(name))
                .with(copy -> copy.factoryName = Checks.name(factoryName, "factory name"));
    }

    /**
     * Returns the spec of a child like {@link #of(String, String)}, but gives the child the same name as the registered
     * factory.
     */
    public static ChildSpec of(String factoryName) {
        return of(factoryName, factoryName);
    }

    /** Sets when this child is restarted, in place of the supervisor's default restart type. */
    public ChildSpec withRestart(Restart restart) {
        return with(copy -> copy.restart = requireNonNull(restart, "restart"));
    }

    /**
     * Replaces the options that the child is spawned with at each start. If the new options have no arguments, the
     * child keeps its current arguments.
     *
     * @throws IllegalArgumentException if the options set a name or
     *     {@linkplain SpawnOptions#withLinkToChild a link to the child}, because the supervisor names and watches the
     *     child itself
     */
    public ChildSpec withOptions(SpawnOptions options) {
        if (options.name().isPresent() || options.linkToChild()) {
            throw new IllegalArgumentException("the options of child '" + name()
                    + "' must set no name and no link to it: its supervisor names and watches it");
        }
        SpawnOptions completed = options.args().isEmpty()
                ? options.withArgs(values.options.args().toArray())
                : options;
        return with(copy -> copy.options = completed);
    }

    /** Sets the {@linkplain SpawnOptions#withArgs arguments} that the child is spawned with at each start. */
    public ChildSpec withArgs(Object... args) {
        return with(copy -> copy.options = values.options.withArgs(args));
    }

    /**
     * Sets how long the child may take to stop before it is killed. The default is 5 seconds. If the child is itself a
     * supervisor, the default is no limit.
     */
    public ChildSpec withStopTimeout(Duration timeout) {
        return with(copy -> copy.stopTimeout = Checks.positive(timeout, "stop time-out"));
    }

    /**
     * Sets whether the child is significant. When a significant child ends and is not restarted, its supervisor stops
     * too. Only an all-for-one or rest-for-one supervisor can have significant children. The default is false.
     */
    public ChildSpec withSignificant(boolean significant) {
        return with(copy -> copy.significant = significant);
    }

    /**
     * Sets whether the messages that were sent to the child's name are kept during a restart, and handed over to the
     * new process. The default is true.
     */
    public ChildSpec withHandover(boolean handover) {
        return with(copy -> copy.handover = handover);
    }

    /** Returns the name. */
    public String name() {
        return values.name;
    }

    /** Returns the factory of the child's actor, or empty if the child uses a registered factory. */
    public Optional<ActorFactory> factory() {
        return Optional.ofNullable(values.factory);
    }

    /** Returns the name of the registered factory, or empty if the child does not use a registered factory. */
    public Optional<String> factoryName() {
        return Optional.ofNullable(values.factoryName);
    }

    /** Returns the child's own restart type, or empty if the supervisor's default applies. */
    public Optional<Restart> restart() {
        return Optional.ofNullable(values.restart);
    }

    /** Returns the options that the child is spawned with at each start. */
    public SpawnOptions options() {
        return values.options;
    }

    /** Returns the stop time-out, if one is set. */
    public Optional<Duration> stopTimeout() {
        return Optional.ofNullable(values.stopTimeout);
    }

    /** Returns whether the supervisor stops when this child ends and is not restarted. */
    public boolean significant() {
        return values.significant;
    }

    /** Returns whether the messages that were sent to the child's name are kept during a restart. */
    public boolean handover() {
        return values.handover;
    }

    private ChildSpec with(Consumer<Values> change) {
        return new ChildSpec(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {
        private final String name;
        private @Nullable ActorFactory factory;
        private @Nullable String factoryName;
        private @Nullable Restart restart;
        private SpawnOptions options = SpawnOptions.defaults();
        private @Nullable Duration stopTimeout;
        private boolean significant;
        private boolean handover = true;

        Values(String name) {
            this.name = Checks.name(name, "child name");
        }
    }
}
