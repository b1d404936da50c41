package io.actorboot.spi;

/** Holds back what a process sends until a unit of work, such as a transaction, has succeeded. */
public interface SendGate {

    /** Returns whether a send made now, on this thread, must wait. */
    boolean isHolding();

    /** Runs exactly one of the two tasks later, on this thread, in the order of the holds. */
    void hold(Runnable onSuccess, Runnable onFailure);
}
