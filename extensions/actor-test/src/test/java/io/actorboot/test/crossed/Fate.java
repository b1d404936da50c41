package io.actorboot.test.crossed;

import static io.actorboot.Delivery.ACCEPTED;

import io.actorboot.ActorCrashedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter.Reason;
import io.actorboot.Delivery;
import io.actorboot.MailboxFullException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import java.util.List;
import java.util.stream.Stream;

/** What can become of a message, and what the manual says that each kind of sender is then told. */
enum Fate {
    HANDLED(Scene.HOME, null, ACCEPTED, ACCEPTED, Recipient.REPLY),
    HANDLED_ELSEWHERE(Scene.ELSEWHERE, null, ACCEPTED, ACCEPTED, Recipient.REPLY),
    CRASHED(Scene.HOME, Reason.CRASHED, ACCEPTED, ACCEPTED, ActorCrashedException.class),
    PROCESS_ENDED(null, Reason.PROCESS_ENDED, ACCEPTED, ACCEPTED, NoSuchActorException.class),
    EXPIRED(null, Reason.EXPIRED, ACCEPTED, ACCEPTED, CallTimeoutException.class),

    MAILBOX_FULL(null, Reason.MAILBOX_FULL, ACCEPTED, Delivery.MAILBOX_FULL, MailboxFullException.class),
    NO_SUCH_ACTOR(null, Reason.NO_SUCH_ACTOR, ACCEPTED, Delivery.NO_SUCH_ACTOR, NoSuchActorException.class),
    NODE_CLOSING(null, Reason.NODE_CLOSING, ACCEPTED, Delivery.NODE_CLOSING, NoSuchActorException.class),

    /** No node runs the role, which the sender's own node knows. */
    NO_INSTANCE(null, Reason.NO_SUCH_ACTOR, Delivery.NO_SUCH_ACTOR, Delivery.NO_SUCH_ACTOR, NoSuchActorException.class),

    /** The message has waited for a connection that could not be made. */
    NOT_CONNECTED(null, Reason.NO_CONNECTION, ACCEPTED, Delivery.NO_CONNECTION, NoConnectionException.class),

    /** The attempt to connect has failed before the send returned. */
    UNREACHABLE(
            null, Reason.NO_CONNECTION, Delivery.NO_CONNECTION, Delivery.NO_CONNECTION, NoConnectionException.class),

    /** The message was that of a timer, which has ended with its process. */
    NOT_SENT(null, null, ACCEPTED, ACCEPTED, null),

    /** The message was on its way when the connection ended. */
    LOST(null, null, ACCEPTED, Delivery.UNCONFIRMED, NoConnectionException.class),

    /** A closing node has refused the message when it could no longer answer. */
    REFUSED_UNCONFIRMED(null, Reason.NODE_CLOSING, ACCEPTED, Delivery.UNCONFIRMED, NoConnectionException.class),

    /** The message was handled, but its sender has not heard of that. */
    HANDLED_UNCONFIRMED(Scene.HOME, null, ACCEPTED, Delivery.UNCONFIRMED, NoConnectionException.class);

    /** Where the message has reached a handler, once for each time. */
    final List<String> handledOn;

    /** The reasons of the message's dead letters in the whole cluster. */
    final List<Reason> deadLetters;

    /** The result of a plain send to another node. */
    final Delivery remoteSend;

    /** The result of a confirmed send, and of any send on one node. */
    final Delivery confirmedSend;

    /** The reply to a call, or the class of its exception. */
    final Object call;

    Fate(String handledOn, Reason deadLetter, Delivery remoteSend, Delivery confirmedSend, Object call) {
        this.handledOn = Stream.ofNullable(handledOn).toList();
        this.deadLetters = Stream.ofNullable(deadLetter).toList();
        this.remoteSend = remoteSend;
        this.confirmedSend = confirmedSend;
        this.call = call;
    }

    /** Returns whether the message is refused, so that its sender has no reason to wait. */
    boolean isRefusal() {
        return confirmedSend != ACCEPTED && confirmedSend != Delivery.UNCONFIRMED;
    }
}
