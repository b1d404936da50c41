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
 * A supervisor, as a factory to spawn or to make a child of another. Immutable: each {@code with} method returns a
 * changed copy. The running supervisor is managed through the {@link Supervisor} contract.
 */
public final class SupervisorSpec implements ActorFactory {

    private final Values values;

    private SupervisorSpec(Values values) {
        this.values = values;
    }

    /** Returns a supervisor with the strategy and no children. */
    public static SupervisorSpec of(Strategy strategy) {
        return new SupervisorSpec(new Values(requireNonNull(strategy, "strategy")));
    }

    /** Returns a {@link Strategy#ONE_FOR_ONE} supervisor. */
    public static SupervisorSpec oneForOne() {
        return of(Strategy.ONE_FOR_ONE);
    }

    /** Returns an {@link Strategy#ALL_FOR_ONE} supervisor. */
    public static SupervisorSpec allForOne() {
        return of(Strategy.ALL_FOR_ONE);
    }

    /** Returns a {@link Strategy#REST_FOR_ONE} supervisor. */
    public static SupervisorSpec restForOne() {
        return of(Strategy.REST_FOR_ONE);
    }

    /** Returns a {@link Strategy#SIMPLE_ONE_FOR_ONE} supervisor. */
    public static SupervisorSpec simpleOneForOne() {
        return of(Strategy.SIMPLE_ONE_FOR_ONE);
    }

    /**
     * Adds a child, which starts after those added before it.
     *
     * @throws IllegalArgumentException if a child has that name already, or it is significant under a strategy that
     *     has no such children
     */
    public SupervisorSpec withChild(ChildSpec child) {
        boolean duplicate = children().stream().anyMatch(other -> other.name().equals(child.name()));
        RestartPlan.whyInvalid(child, strategy(), duplicate).ifPresent(objection -> {
            throw new IllegalArgumentException(objection);
        });
        return with(copy -> copy.children =
                Stream.concat(children().stream(), Stream.of(child)).toList());
    }

    /** Sets the restart type of children that set none. The default is {@link Restart#TRANSIENT}. */
    public SupervisorSpec withRestart(Restart restart) {
        return with(copy -> copy.restart = requireNonNull(restart, "restart"));
    }

    /** Gives up after more than this many restarts within any such period. The default is 5 in 5 seconds. */
    public SupervisorSpec withIntensity(int maxRestarts, Duration period) {
        return with(copy -> {
            copy.maxRestarts = Checks.notNegative(maxRestarts, "number of restarts");
            copy.period = Checks.positive(period, "period");
        });
    }

    /** Waits before each restart. By default a restart is immediate. */
    public SupervisorSpec withBackoff(Backoff backoff) {
        return with(copy -> copy.backoff = requireNonNull(backoff, "backoff"));
    }

    /** Stops children one at a time, from last to first. By default they are stopped together. */
    public SupervisorSpec withKeepOrder(boolean keepOrder) {
        return with(copy -> copy.keepOrder = keepOrder);
    }

    /** Sets whether the supervisor ends once all its children have ended normally for good, as it does by default. */
    public SupervisorSpec withAutoShutdown(boolean autoShutdown) {
        return with(copy -> copy.autoShutdown = autoShutdown);
    }

    /**
     * Gives the supervisor an actor of its own. It starts after the children, and gets messages, calls and events,
     * and {@link ChildStarted} and {@link ChildStopped}. If it crashes, so does the supervisor.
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

    /** Returns the default restart type. */
    public Restart restart() {
        return values.restart;
    }

    /** Returns how many restarts a period may have. */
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

    /** Returns whether the supervisor ends with its last child. */
    public boolean autoShutdown() {
        return values.autoShutdown;
    }

    /** Returns the factory of the supervisor's own actor, if one is set. */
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
