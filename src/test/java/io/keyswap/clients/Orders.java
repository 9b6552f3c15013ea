package io.keyswap.clients;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Table;
import java.util.UUID;
import org.hibernate.annotations.Generated;

/** The table as Hibernate sees it, with each type of key. */
@MappedSuperclass
abstract class Orders<K> {
    @Id
    @Generated
    K id;

    String note = "new";

    @Entity
    @Table(name = "orders")
    static class WithInt extends Orders<Integer> {}

    @Entity
    @Table(name = "orders")
    static class WithLong extends Orders<Long> {}

    @Entity
    @Table(name = "orders")
    static class WithText extends Orders<String> {}

    @Entity
    @Table(name = "orders")
    static class WithUuid extends Orders<UUID> {}
}
