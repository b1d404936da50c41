package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.MessagePriority;
import io.actorboot.internal.remote.Session;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.Packet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What this node's groups know of one connection to another node, or of one attempt to connect. The lock of
 * {@link Groups} guards the fields that are not about {@link #held} messages.
 *
 * <p>This node sends the changes to its own members in batches, with one batch on its way at a time. A burst of joins
 * therefore needs few packets, and never fills the connection's queue.
 *
 * <p>Until the other node has listed its members, this node cannot know which messages it needs. So all messages that
 * are published meanwhile are held, and are sent afterwards to the groups in which it has members.
 */
final class GroupPeer {

    /** A batch must fit into the smallest message that a node can be set to accept. */
    private static final int BATCH_BYTES = 48 << 10;

    private static final int MAX_HELD = 100_000;

    final String node;

    /** It is null until the nodes are connected. */
    volatile @Nullable Session session;

    boolean hasSaidHello;

    /** Whether the other node has asked for this node's members. */
    boolean isListening;

    /** Whether the other node has no groups, or belongs to another cluster. */
    boolean isOutsider;

    /** How many members the other node has in all groups. */
    int memberCount;

    /** The number of the last change of this node that the other node has applied. It is negative before the first. */
    long applied = -1;

    private Deque<GroupMessage.Change> unsent = new ArrayDeque<>(0);

    /** The number of the last change that has been added to {@link #unsent}. */
    private long added;

    private long numberInFlight;
    private int snapshotLeft;
    private boolean owesSnapshot;
    private boolean isInFlight;

    /** It is null when messages are no longer held. This object's lock guards it. */
    private @Nullable List<Publication> held = new ArrayList<>(0);

    private boolean isReleasing;

    GroupPeer(String node) {
        this.node = node;
    }

    /** Begins to tell the other node of this node's members, as they are after the change with the given number. */
    void beginTelling(List<GroupMessage.Change> members, long number) {
        isListening = true;
        owesSnapshot = true;
        snapshotLeft = members.size();
        unsent.addAll(members);
        added = number;
    }

    void tell(GroupMessage.Change change) {
        if (isListening) {
            unsent.add(change);
            added++;
        }
    }

    /** Returns the batch to send, or null if there is none or the last batch has not been applied. */
    GroupMessage.@Nullable Changes nextBatch() {
        if (isInFlight || (unsent.isEmpty() && !owesSnapshot)) {
            return null;
        }
        List<GroupMessage.Change> batch = new ArrayList<>();
        int bytes = 0;
        for (GroupMessage.Change change : unsent) {
            if (bytes >= BATCH_BYTES || batch.size() == GroupMessage.Changes.MAX_SIZE) {
                break;
            }
            batch.add(change);
            bytes += 24
                    + 3
                            * (change.group().length()
                                    + requireNonNullElse(change.label(), "").length());
        }
        return new GroupMessage.Changes(batch, batch.size() >= snapshotLeft);
    }

    void markInFlight(GroupMessage.Changes batch) {
        for (int i = 0; i < batch.changes().size(); i++) {
            unsent.remove();
        }
        snapshotLeft = Math.max(0, snapshotLeft - batch.changes().size());
        owesSnapshot = !batch.complete();
        numberInFlight = owesSnapshot ? -1 : added - unsent.size();
        isInFlight = true;
        if (unsent.isEmpty()) {
            unsent = new ArrayDeque<>(0); // a deque never shrinks
        }
    }

    void batchApplied() {
        if (isInFlight) {
            isInFlight = false;
            applied = numberInFlight;
        }
    }

    void send(GroupMessage message) {
        Packet packet = new Packet.Send(0, null, null, MessagePriority.NORMAL, false, Map.of(), message);
        requireNonNull(session).trySend(packet, 0, null);
    }

    /** Returns null if messages are no longer held, and otherwise whether there was room. */
    synchronized @Nullable Boolean hold(Publication publication) {
        return held == null ? null : held.size() < MAX_HELD && held.add(publication);
    }

    synchronized boolean hasHeldMessages() {
        return held != null && (isReleasing || !held.isEmpty());
    }

    synchronized void dropHeld() {
        held = null;
    }

    /** Returns true to the first caller, which must then release the held messages. */
    synchronized boolean beginRelease() {
        boolean isFirst = !isReleasing;
        isReleasing = true;
        return isFirst;
    }

    /** Returns the held messages. If there are none, later messages are not held. */
    synchronized List<Publication> takeHeld() {
        List<Publication> taken = requireNonNullElse(held, List.of());
        held = taken.isEmpty() ? null : new ArrayList<>(0);
        return taken;
    }
}
