package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Another node that only seems to be there. While it is up it takes every message, lets everything be watched, and
 * gives a pid for each spawn; calls to it need a {@linkplain Simulation#answer canned answer}. While it is down, and
 * for any node that has no fake, there is no connection.
 */
public final class FakeNode {

    private final String name;
    private final Simulation simulation;
    private final AtomicLong numbers = new AtomicLong();
    private volatile boolean up = true;
    private volatile @Nullable FakeConnection connection;

    FakeNode(String name, Simulation simulation) {
        this.name = name;
        this.simulation = simulation;
    }

    /** Returns its {@code name@host}. */
    public String name() {
        return name;
    }

    /** Returns the ref of a name there. */
    public ActorRef ref(String processName) {
        return simulation.node().ref(processName, name);
    }

    /** Ends the connection, so that each watch on the node gets its notice, and refuses new ones. */
    public void goDown() {
        up = false;
        withConnection(open -> open.close("the test has taken it down"));
    }

    /** Lets the next use connect again. */
    public void comeUp() {
        up = true;
    }

    /** Tells those who watch a ref or a topic of this node that it has ended. */
    public void end(Watchable target, ExitStatus status) {
        withConnection(open -> open.end(target, status));
    }

    /** Publishes an event for those who have subscribed to a topic of this node. */
    public void publish(String topic, Object payload) {
        withConnection(open ->
                open.publish(simulation.node().topic(topic, name), nextNumber(), simulation.sequencer.now(), payload));
    }

    private void withConnection(Consumer<FakeConnection> action) {
        simulation.sequencer.interleave();
        FakeConnection open = connection;
        if (open != null) {
            action.accept(open);
        }
        simulation.sequencer.interleave();
    }

    private long nextNumber() {
        return numbers.incrementAndGet();
    }

    ActorRef newPid() {
        return simulation.node().ref(new Address.Pid(name, 1, nextNumber()));
    }

    /** Accepts a connection. Returns false if the node is down. */
    boolean accept(FakeConnection opened) {
        connection = opened;
        return up;
    }
}
