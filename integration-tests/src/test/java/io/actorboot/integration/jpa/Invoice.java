package io.actorboot.integration.jpa;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;

@Entity
class Invoice {
    @Id
    @GeneratedValue
    Long id;

    @Column(unique = true)
    String number;

    Invoice() {}

    Invoice(String number) {
        this.number = number;
    }
}
