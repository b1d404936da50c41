/** The store on PostgreSQL, MariaDB and H2. All the SQL is here and in the schema scripts. */
@NullMarked
package io.actorboot.durable.internal.jdbc;

import org.jspecify.annotations.NullMarked;
