"""A made-up season to try the product on. Every holder, number and account in it is invented."""
