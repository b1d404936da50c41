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

/** One child of a supervisor. Immutable: each {@code with} method returns a changed copy. */
public final class ChildSpec {

    private final Values values;

    private ChildSpec(Values values) {
        this.values = values;
    }

    /** Returns a child that runs under the name and is made by the factory, which may be a {@link SupervisorSpec}. */
    public static ChildSpec of(String name, ActorFactory factory) {
        return new ChildSpec(new Values(name)).with(copy -> copy.factory = requireNonNull(factory, "factory"));
    }

    /** Returns a child that runs under the name and is made by a registered factory, such as a Spring component. */
    public static ChildSpec of(String name, String factoryName) {
        return new ChildSpec(new Values(name))
                .with(copy -> copy.factoryName = Checks.name(factoryName, "factory name"));
    }

    /** Returns a child that runs under the name of the registered factory that makes it. */
    public static ChildSpec of(String factoryName) {
        return of(factoryName, factoryName);
    }

    /** Overrides the supervisor's restart type. */
    public ChildSpec withRestart(Restart restart) {
        return with(copy -> copy.restart = requireNonNull(restart, "restart"));
    }

    /**
     * Replaces the options of each spawn. If they have no arguments, the present ones stay.
     *
     * @throws IllegalArgumentException if they set a name or a link, which are the supervisor's business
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

    /** Sets the arguments of each spawn. */
    public ChildSpec withArgs(Object... args) {
        return with(copy -> copy.options = values.options.withArgs(args));
    }

    /** Sets how long the child may take to stop before it is killed. The default is 5 s, and none for a supervisor. */
    public ChildSpec withStopTimeout(Duration timeout) {
        return with(copy -> copy.stopTimeout = Checks.positive(timeout, "stop time-out"));
    }

    /** Makes an all-for-one or rest-for-one supervisor stop when this child ends and is not restarted. */
    public ChildSpec withSignificant(boolean significant) {
        return with(copy -> copy.significant = significant);
    }

    /** Sets whether messages for the child's name are kept across a restart, as they are by default. */
    public ChildSpec withHandover(boolean handover) {
        return with(copy -> copy.handover = handover);
    }

    /** Returns the name. */
    public String name() {
        return values.name;
    }

    /** Returns the factory, unless the child is made by a registered one. */
    public Optional<ActorFactory> factory() {
        return Optional.ofNullable(values.factory);
    }

    /** Returns the name of the registered factory, if the child is made by one. */
    public Optional<String> factoryName() {
        return Optional.ofNullable(values.factoryName);
    }

    /** Returns the restart type, if it overrides the supervisor's. */
    public Optional<Restart> restart() {
        return Optional.ofNullable(values.restart);
    }

    /** Returns the options of each spawn. */
    public SpawnOptions options() {
        return values.options;
    }

    /** Returns the stop time-out, if one is set. */
    public Optional<Duration> stopTimeout() {
        return Optional.ofNullable(values.stopTimeout);
    }

    /** Returns whether the child is significant. */
    public boolean significant() {
        return values.significant;
    }

    /** Returns whether messages are kept across a restart. */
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
