/** Holds back what a component sends in a transaction. Only {@code FailedCommits} may be loaded without spring-tx. */
@NullMarked
package io.actorboot.spring.internal.transaction;

import org.jspecify.annotations.NullMarked;
