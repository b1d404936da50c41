package io.actorboot.test;

import io.actorboot.spring.ActorComponent;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.TypeExcludeFilter;
import org.springframework.core.type.classreading.MetadataReader;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.core.type.filter.TypeFilter;

/**
 * Limits the scan to actor components. The components that the test has not chosen are scanned too, because their names
 * and contracts are needed.
 */
final class SliceFilter extends TypeExcludeFilter {
    private final TypeFilter components = new AnnotationTypeFilter(ActorComponent.class);

    @Override
    public boolean match(MetadataReader reader, MetadataReaderFactory readers) throws IOException {
        return !components.match(reader, readers);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SliceFilter;
    }

    @Override
    public int hashCode() {
        return SliceFilter.class.hashCode();
    }
}
