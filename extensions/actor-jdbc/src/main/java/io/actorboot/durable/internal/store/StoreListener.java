package io.actorboot.durable.internal.store;

/** Is told what the store's workers and the relay do. Each method must be quick, and safe on any thread. */
public interface StoreListener {

    /** A group of writes has been sent to the database. A transaction of the application counts as a group of one. */
    void committed(int writes, long nanos);

    void conflict();

    /** A reminder has reached its handler for the first time. */
    void reminderFired(long lateMillis);
}
