package io.actorboot.durable.internal.step;

import io.actorboot.ActorException;
import io.actorboot.Reply;
import io.actorboot.durable.internal.json.Snapshots;
import io.actorboot.durable.internal.relay.StoredDelivery;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.spi.SendGate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one callback of a durable process wants stored, and what waits for that. The process's turn fills it, and the
 * thread that learns its outcome ends it.
 */
final class DurableStep {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final int SIZE_OF_EFFECT = 256;

    /** The stored message that the callback handles, if it is one. */
    @Nullable
    StoredDelivery delivery;

    List<Change> changes = List.of();

    /** Whether the step has anything to write. */
    boolean stores;

    /** The fields' JSON if the row must get it, and null if the row keeps its state. */
    byte @Nullable [] state;

    String unknownFields = "";
    boolean keepsRow;
    boolean deletesState;

    /**
     * Whether the step makes promises to others on behalf of the state, which must then be stored even if it is
     * unchanged.
     */
    boolean needsRow;

    /** Whether the process must not run another step until this one has been released. */
    boolean blocksProcess;

    /** Once the step is being written, the callback can add nothing more to it. */
    boolean isSealed;

    /** Whether it gives the reply of an earlier step again, and so shares that step's outcome. */
    boolean isRepeat;

    /** Whether it has found a stored reply. A process without a row must then make sure that no other has made one. */
    boolean checksOwner;

    Consumer<RuntimeException> onLoss = cause -> {};
    long size = SIZE_OF_EFFECT;

    private List<SendGate.Effect> effects = List.of();
    private @Nullable Reply caller;
    private @Nullable Object reply;
    private @Nullable CompletableFuture<Boolean> released;

    void add(Change change) {
        if (isSealed) {
            throw new IllegalStateException(
                    "The step of this durable actor is already being committed. Change the reminder in"
                            + " the handler itself.");
        }
        changes = changes.isEmpty() ? new ArrayList<>(2) : changes;
        changes.add(change);
        size += change.size();
    }

    void hold(SendGate.Effect effect) {
        effects = effects.isEmpty() ? new ArrayList<>(2) : effects;
        effects.add(effect);
        size += SIZE_OF_EFFECT;
    }

    void holdReply(Reply to, @Nullable Object value) {
        caller = to;
        reply = value;
    }

    /** Returns a future that completes when the step is released, for a reply that does not exist yet. */
    CompletableFuture<Boolean> whenReleased() {
        released = new CompletableFuture<>();
        return released;
    }

    /** Returns a copy of a value that the step holds. One that can change and cannot be copied blocks the process. */
    @Nullable
    Object snapshot(@Nullable Object value) {
        Snapshots copier = new Snapshots();
        Object copy = copier.of(value);
        size += copier.bytes();
        blocksProcess |= copy == Snapshots.NOT_COPYABLE;
        return copy == Snapshots.NOT_COPYABLE ? value : copy;
    }

    /** Drops what the callback has asked for, except its rejection. */
    void undo() {
        List<SendGate.Effect> all = effects;
        effects = List.of();
        changes = List.of();
        deletesState = false;
        needsRow = false;
        isSealed = false;
        for (SendGate.Effect effect : all) {
            if (effect.kind() == SendGate.Kind.REJECTION) {
                hold(effect);
            } else {
                effect.rollback().run();
            }
        }
    }

    /** Lets the step's effects out. */
    void release() {
        for (SendGate.Effect effect : effects) {
            try {
                effect.commit().accept(effect.message());
            } catch (RuntimeException e) {
                LOG.error("A message of a step that has been committed could not be sent", e);
            }
        }
        if (caller != null) {
            caller.send(reply);
        }
        if (released != null) {
            released.complete(true);
        }
        if (delivery != null) {
            delivery.done();
        }
    }

    /** Tells whoever waits for the step that it has not been committed, or may not have been. */
    void fail(Outcome outcome, ActorException cause) {
        if (delivery != null) {
            delivery.finish(outcome);
        }
        onLoss.accept(cause);
        for (SendGate.Effect effect : effects) {
            if (effect.kind() != SendGate.Kind.FORWARD) { // its rollback only concerns a callback that is still running
                effect.rollback().run();
            }
        }
    }
}
