/** Low-rank approximation (§11 and §12 of Martinsson and Tropp's survey, arXiv:2002.01387). */
package org.randnla.lowrank;
