/** Rank-revealing factorizations of dense matrices (§16 of Martinsson and Tropp's survey, arXiv:2002.01387). */
package org.randnla.factor;
