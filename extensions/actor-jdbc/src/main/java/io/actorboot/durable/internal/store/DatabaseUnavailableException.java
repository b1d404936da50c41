package io.actorboot.durable.internal.store;

import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessResourceFailureException;

/** Says that the database of durable actors cannot be used at the moment, whatever the statement. */
public final class DatabaseUnavailableException extends DataAccessResourceFailureException {

    public DatabaseUnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
