package io.actorboot.internal.process;

import io.actorboot.Actor;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.spi.testing.Tap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The points at which a test can watch what processes do, and interfere. A node outside a test has no hooks. */
public interface TestHooks {

    /** A message is about to be delivered. Returns null to let it pass, or else the result of having dealt with it. */
    @Nullable
    DeliveryResult intercept(Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin);

    /** A factory has made an actor. What this method throws counts as thrown by the factory. */
    void spawning(@Nullable LocalProcess parent, Actor actor, SpawnOptions options);

    void spawned(LocalProcess child);

    /** Runs a spawn on another node, unless the test makes it fail. */
    ActorRef spawnOn(
            String node, @Nullable LocalProcess parent, String factory, SpawnOptions options, Supplier<ActorRef> spawn);

    /** A process is about to register something under a name. What this method throws, the registration throws. */
    void registering(LocalProcess process, String name);

    void registered(TopicPublisher publisher);

    /** Reports an effect that the test cannot change. */
    void happened(Tap.Kind kind, @Nullable LocalProcess actor, @Nullable Watchable target, @Nullable Object value);

    /** Returns a target as the watcher's node would address it, if the test has handed over another node's own ref. */
    Watchable asSeenBy(LocalProcess watcher, Watchable target);
}
