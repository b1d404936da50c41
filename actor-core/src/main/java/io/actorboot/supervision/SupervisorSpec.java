package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.internal.supervision.RestartPlan;
import io.actorboot.internal.supervision.SupervisorActor;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.SpecValues;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Describes a supervisor, which is a process that starts child processes and restarts them when they fail. The spec is
 * an {@link ActorFactory}, so you can spawn it or make it the child of another supervisor. To manage the running
 * supervisor, use the {@link Supervisor} contract.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
 */
public final class SupervisorSpec implements ActorFactory {

    private final Values values;

    private SupervisorSpec(Values values) {
        this.values = values;
    }

    /** Returns the spec of a supervisor with the given strategy and no children. */
    public static SupervisorSpec of(Strategy strategy) {
        return new SupervisorSpec(new Values(requireNonNull(strategy, "strategy")));
    }

    /** Returns the spec of a supervisor that restarts only the child that has ended: {@link Strategy#ONE_FOR_ONE}. */
    public static SupervisorSpec oneForOne() {
        return of(Strategy.ONE_FOR_ONE);
    }

    /** Returns the spec of a supervisor that restarts all its children together: {@link Strategy#ALL_FOR_ONE}. */
    public static SupervisorSpec allForOne() {
        return of(Strategy.ALL_FOR_ONE);
    }

    /**
     * Returns the spec of a supervisor that restarts the child that has ended and the children after it:
     * {@link Strategy#REST_FOR_ONE}.
     */
    public static SupervisorSpec restForOne() {
        return of(Strategy.REST_FOR_ONE);
    }

    /**
     * Returns the spec of a supervisor whose children are templates, from which you start instances:
     * {@link Strategy#SIMPLE_ONE_FOR_ONE}.
     */
    public static SupervisorSpec simpleOneForOne() {
        return of(Strategy.SIMPLE_ONE_FOR_ONE);
    }

    /**
     * Adds a child. Children start in the order in which they were added.
     *
     * @throws IllegalArgumentException if another child has the same name, or if the child is
     *     {@linkplain ChildSpec#withSignificant significant} and the strategy is neither all-for-one nor rest-for-one
     */
    public SupervisorSpec withChild(ChildSpec child) {
        boolean duplicate = children().stream().anyMatch(other -> other.name().equals(child.name()));
        RestartPlan.whyInvalid(child, strategy(), duplicate).ifPresent(objection -> {
            throw new IllegalArgumentException(objection);
        });
        return with(copy -> copy.children =
                Stream.concat(children().stream(), Stream.of(child)).toList());
    }

    /**
     * Sets the restart type of the children that have no restart type of their own. The default is
     * {@link Restart#TRANSIENT}.
     */
    public SupervisorSpec withRestart(Restart restart) {
        return with(copy -> copy.restart = requireNonNull(restart, "restart"));
    }

    /**
     * Limits how often the supervisor restarts its children. If more than {@code maxRestarts} restarts are needed
     * within any time span of the length {@code period}, the supervisor stops its children and ends. The default is 5
     * restarts in 5 seconds.
     */
    public SupervisorSpec withIntensity(int maxRestarts, Duration period) {
        return with(copy -> {
            copy.maxRestarts = Checks.notNegative(maxRestarts, "number of restarts");
            copy.period = Checks.positive(period, "period");
        });
    }

    /** Makes the supervisor wait before each restart. By default, a child is restarted at once. */
    public SupervisorSpec withBackoff(Backoff backoff) {
        return with(copy -> copy.backoff = requireNonNull(backoff, "backoff"));
    }

    /**
     * Sets whether the supervisor stops its children one at a time, in reverse start order. By default, it stops all
     * children at the same time.
     */
    public SupervisorSpec withKeepOrder(boolean keepOrder) {
        return with(copy -> copy.keepOrder = keepOrder);
    }

    /**
     * Sets whether the supervisor ends when all its children have ended normally and will not be restarted. The default
     * is true. The setting does not apply to {@link Strategy#SIMPLE_ONE_FOR_ONE}.
     */
    public SupervisorSpec withAutoShutdown(boolean autoShutdown) {
        return with(copy -> copy.autoShutdown = autoShutdown);
    }

    /**
     * Gives the supervisor a behaviour, which is an actor that runs in the supervisor's own process. The behaviour
     * starts after the children. It gets the supervisor's messages, calls and events, and also {@link ChildStarted} and
     * {@link ChildStopped}. If the behaviour crashes, the supervisor crashes too.
     */
    public SupervisorSpec withBehaviour(ActorFactory behaviour) {
        return with(copy -> copy.behaviour = requireNonNull(behaviour, "behaviour"));
    }

    /** Returns the strategy. */
    public Strategy strategy() {
        return values.strategy;
    }

    /** Returns the children in start order. */
    public List<ChildSpec> children() {
        return values.children;
    }

    /** Returns the restart type of the children that have no restart type of their own. */
    public Restart restart() {
        return values.restart;
    }

    /** Returns how many restarts are allowed within the {@link #period()} before the supervisor gives up. */
    public int maxRestarts() {
        return values.maxRestarts;
    }

    /** Returns the period over which restarts are counted. */
    public Duration period() {
        return values.period;
    }

    /** Returns the back-off, if one is set. */
    public Optional<Backoff> backoff() {
        return Optional.ofNullable(values.backoff);
    }

    /** Returns whether children are stopped one at a time. */
    public boolean keepOrder() {
        return values.keepOrder;
    }

    /** Returns whether the supervisor ends when all its children have ended normally and will not be restarted. */
    public boolean autoShutdown() {
        return values.autoShutdown;
    }

    /** Returns the factory of the supervisor's {@linkplain #withBehaviour behaviour}, if a behaviour is set. */
    public Optional<ActorFactory> behaviour() {
        return Optional.ofNullable(values.behaviour);
    }

    @Override
    public Actor create() {
        return SupervisorActor.of(this);
    }

    private SupervisorSpec with(Consumer<Values> change) {
        return new SupervisorSpec(values.with(change));
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values extends SpecValues<Values> {
        private final Strategy strategy;
        private List<ChildSpec> children = List.of();
        private Restart restart = Restart.TRANSIENT;
        private int maxRestarts = 5;
        private Duration period = Duration.ofSeconds(5);
        private @Nullable Backoff backoff;
        private boolean keepOrder;
        private boolean autoShutdown = true;
        private @Nullable ActorFactory behaviour;

        Values(Strategy strategy) {
            this.strategy = strategy;
        }
    }
}
