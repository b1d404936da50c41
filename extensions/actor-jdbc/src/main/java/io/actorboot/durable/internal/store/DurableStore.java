package io.actorboot.durable.internal.store;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionManager;

/** Where durable actors keep their rows: a database, or the memory of a test. Safe on any thread. */
public interface DurableStore extends AutoCloseable {

    /** Returns the session that nothing else can take away. Only one thread at a time may use it. */
    StoreSession reservedSession();

    /** Returns a session of its own, and may wait for one. */
    StoreSession openSession();

    /**
     * Returns this thread's transaction, or null if it has none. Throws {@link IllegalStateException} if the
     * transaction is on another resource.
     */
    @Nullable
    Transaction currentTransaction();

    static IllegalStateException inAnotherTransaction() {
        return new IllegalStateException("The current transaction is not on the DataSource of durable actors, so a"
                + " stored message cannot commit with it. Use that DataSource's transaction manager, or store the"
                + " message outside this transaction.");
    }

    /** Returns whether the manager's transactions are on this store. */
    boolean isManagedBy(TransactionManager manager);

    /** Returns whether a failure, such as that of a handler, is a lack of a connection to a database. */
    boolean isConnectionFailure(Throwable failure);

    /**
     * Returns whether a failure comes from an outage of this store, and not of another database that a handler uses.
     */
    boolean isOutage(Throwable failure);

    /** Returns whether only this node writes, and polls can therefore wait for {@link #nextDue}. */
    boolean isPrivate();

    /** Returns when a private store should be polled next, or nothing if it has no messages. */
    OptionalLong nextDue(long now);

    @Override
    void close();

    /** A Spring transaction, on the thread that has begun it. */
    interface Transaction {

        /** Returns false after a conflict. The transaction must then be rolled back if the write had a state. */
        boolean write(Write write);

        /** Returns a session that sees what the transaction has written. */
        StoreSession session();

        /** Returns whether the queries of the session see what this transaction has written. */
        default boolean showsOwnWrites() {
            return true;
        }

        /**
         * Is called after the commit. {@code hasLateWrites} says that some of the writes have come after the commit.
         */
        void committed(List<Write> writes, boolean hasLateWrites);
    }
}
