package io.actorboot.test.crossed;

import io.actorboot.ProcessSignal;
import java.time.Duration;

/**
 * The state in which the operations find the target.
 *
 * <p>Most conditions begin before the operations, and end after them. A condition whose name begins with
 * {@code ABOUT_TO} begins at the same time as the operations, and races with them.
 */
enum Condition {
    HEALTHY,
    FULL,

    /** The target is in a handler that is going to throw. */
    CRASHING,

    /** The operation's own message makes the handler throw. */
    CRASHING_ON_THE_MESSAGE,

    /** The target's process has crashed, and the next one has not started yet. */
    RESTARTING,

    /** The process, pool or keyed actor that has the name was killed, and waits for its supervisor's back-off. */
    NAME_RESTARTING,

    PAUSED,
    PAUSED_PAST_TIME_OUT,

    /** A node has joined while the target is busy. */
    MOVING,

    /** The target's node is closing while the target is busy. */
    CLOSING,

    /** The senders' node is closing while the target is busy on another node. */
    SENDER_CLOSING,

    /** The nodes a and b cannot reach each other. */
    CUT_OFF,

    CUT_OFF_PAST_TIME_OUT,

    /** The target's node has been cut off from the coordinator, and no longer relies on its lease. */
    LEASE_LOST,

    ABOUT_TO_CRASH,
    ABOUT_TO_MOVE,
    ABOUT_TO_CLOSE,
    ABOUT_TO_BE_CUT_OFF;

    boolean isRace() {
        return name().startsWith("ABOUT_TO");
    }

    Duration duration() {
        return name().endsWith("PAST_TIME_OUT") ? Duration.ofSeconds(6) : Scene.BRIEFLY;
    }

    void begin(Scene scene) {
        switch (this) {
            case HEALTHY -> {}
            case FULL -> {
                scene.tellEach(Recipient.WAIT);
                scene.fill();
            }
            case CRASHING -> scene.tellEach(Recipient.WAIT_AND_CRASH);
            case CRASHING_ON_THE_MESSAGE -> scene.handlersCrash = true;
            case RESTARTING -> {
                scene.startsWait = true;
                scene.tellEach(Recipient.CRASH);
            }
            case NAME_RESTARTING -> scene.killHolderOfName();
            case PAUSED, PAUSED_PAST_TIME_OUT -> scene.signal(ProcessSignal.PAUSE);
            case MOVING -> {
                scene.tellEach(Recipient.WAIT);
                scene.addNode();
            }
            case CLOSING -> {
                scene.tellEach(Recipient.WAIT);
                scene.beginClosing(scene.home);
            }
            case SENDER_CLOSING -> {
                scene.tellEach(Recipient.WAIT);
                scene.beginClosing(scene.a);
            }
            case LEASE_LOST -> {
                scene.cluster.cutFromCoordinator(scene.home);
                scene.cluster.advanceTime(Duration.ofMillis(8_500));
            }
            case CUT_OFF, CUT_OFF_PAST_TIME_OUT, ABOUT_TO_BE_CUT_OFF -> scene.cluster.partition(scene.a, scene.b);
            case ABOUT_TO_CRASH -> scene.tellEach(Recipient.CRASH);
            case ABOUT_TO_MOVE -> scene.addNode();
            case ABOUT_TO_CLOSE -> scene.beginClosing(scene.home);
        }
    }

    void end(Scene scene) {
        scene.releaseRecipients();
        scene.signal(ProcessSignal.RESUME);
        scene.cluster.heal();
    }
}
