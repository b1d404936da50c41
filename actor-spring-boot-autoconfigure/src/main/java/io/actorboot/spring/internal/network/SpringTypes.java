package io.actorboot.spring.internal.network;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.transport.NetworkSpi;
import jakarta.validation.ConstraintViolation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.util.ClassUtils;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;

/**
 * Gives an encoding to the types that Spring's own methods return. The names, and the components of the records, are
 * part of the wire format. A node without Spring reads a name that ends in {@code -map} as a plain map. Each nested
 * class is loaded only if its library is present.
 */
@SuppressWarnings({"unchecked", "rawtypes"}) // a class literal has no type arguments
final class SpringTypes {

    private static final String PREFIX = "actorboot.spring.";

    private SpringTypes() {}

    static void registerOn(NetworkSpi network) {
        network.substituteByDefault(
                PREFIX + "ignore-case-map",
                LinkedCaseInsensitiveMap.class,
                Map.class,
                LinkedHashMap::new,
                SpringTypes::ignoringCase);
        network.substituteByDefault(
                PREFIX + "linked-multi-map",
                LinkedMultiValueMap.class,
                Map.class,
                LinkedHashMap::new,
                LinkedMultiValueMap::new);
        network.substituteByDefault(
                PREFIX + "multi-map", MultiValueMap.class, Map.class, LinkedHashMap::new, LinkedMultiValueMap::new);
        if (isPresent("org.springframework.http.HttpHeaders")) {
            Web.registerOn(network);
        }
        if (isPresent("org.springframework.security.authorization.AuthorizationResult")) {
            Security.registerOn(network);
        }
        if (isPresent("jakarta.validation.ConstraintViolation")) {
            Validation.registerOn(network);
        }
        if (isPresent("org.springframework.data.domain.PageImpl")) {
            Data.registerOn(network);
        }
    }

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, SpringTypes.class.getClassLoader());
    }

    /** A row from {@code JdbcTemplate} is such a map. */
    private static LinkedCaseInsensitiveMap<Object> ignoringCase(Map<String, Object> entries) {
        LinkedCaseInsensitiveMap<Object> map = new LinkedCaseInsensitiveMap<>();
        map.putAll(entries);
        return map;
    }

    private static final class Web {

        static void registerOn(NetworkSpi network) {
            network.substituteByDefault(PREFIX + "headers", HttpHeaders.class, Map.class, Web::toMap, Web::toHeaders);
            network.substituteByDefault(
                    PREFIX + "read-only-headers",
                    (Class<HttpHeaders>) HttpHeaders.EMPTY.getClass(),
                    Map.class,
                    Web::toMap,
                    map -> HttpHeaders.readOnlyHttpHeaders(toHeaders(map)));
        }

        private static Map toMap(HttpHeaders headers) {
            Map<String, List<String>> map = new LinkedHashMap<>();
            headers.forEach(map::put);
            return map;
        }

        private static HttpHeaders toHeaders(Map<String, List<String>> map) {
            HttpHeaders headers = new HttpHeaders();
            map.forEach(headers::addAll);
            return headers;
        }
    }

    private static final class Security {

        static void registerOn(NetworkSpi network) {
            network.substituteByDefault(
                    PREFIX + "authorization",
                    AuthorizationResult.class,
                    Boolean.class,
                    AuthorizationResult::isGranted,
                    AuthorizationDecision::new);
        }
    }

    private static final class Validation {

        static void registerOn(NetworkSpi network) {
            network.substituteByDefault(
                    PREFIX + "violation",
                    ConstraintViolation.class,
                    RemoteViolation.class,
                    RemoteViolation::of,
                    form -> form);
        }
    }

    private static final class Data {

        static void registerOn(NetworkSpi network) {
            network.substituteByDefault(
                    PREFIX + "order", Sort.Order.class, OrderForm.class, OrderForm::of, OrderForm::toOrder);
            network.substituteByDefault(PREFIX + "sort", Sort.class, List.class, Sort::toList, Data::toSort);
            network.substituteByDefault(
                    PREFIX + "page-request",
                    PageRequest.class,
                    RequestForm.class,
                    request -> new RequestForm(
                            request.getPageNumber(),
                            request.getPageSize(),
                            request.getSort().toList()),
                    form -> PageRequest.of(form.page(), form.size(), toSort(form.orders())));
            network.substituteByDefault(
                    PREFIX + "unpaged",
                    (Class<Pageable>) Pageable.unpaged().getClass(),
                    List.class,
                    unpaged -> unpaged.getSort().toList(),
                    orders -> Pageable.unpaged(toSort(orders)));
            network.substituteByDefault(
                    PREFIX + "page",
                    PageImpl.class,
                    PageForm.class,
                    page -> new PageForm(
                            page.getContent(), page.getPageable(), page.getTotalElements(), page.hasNext()),
                    form -> new PageImpl<>(form.content(), form.pageable(), form.total()));
            network.substituteByDefault(
                    PREFIX + "slice",
                    SliceImpl.class,
                    PageForm.class,
                    slice -> new PageForm(slice.getContent(), slice.getPageable(), 0, slice.hasNext()),
                    form -> new SliceImpl<>(form.content(), form.pageable(), form.hasNext()));
        }

        private static Sort toSort(List<Sort.Order> orders) {
            return Sort.by(orders);
        }

        @RemoteMessage(PREFIX + "Order")
        private record OrderForm(String property, boolean ascending, boolean ignoresCase, String nulls) {

            static OrderForm of(Sort.Order order) {
                return new OrderForm(
                        order.getProperty(),
                        order.isAscending(),
                        order.isIgnoreCase(),
                        order.getNullHandling().name());
            }

            Sort.Order toOrder() {
                return new Sort.Order(
                        ascending ? Sort.Direction.ASC : Sort.Direction.DESC,
                        property,
                        ignoresCase,
                        Sort.NullHandling.valueOf(nulls));
            }
        }

        @RemoteMessage(PREFIX + "PageRequest")
        private record RequestForm(int page, int size, List<Sort.Order> orders) {}

        @RemoteMessage(PREFIX + "Page")
        private record PageForm(List<Object> content, Pageable pageable, long total, boolean hasNext) {}
    }
}
