/** Random embeddings (§8 and §9 of Martinsson and Tropp's survey, arXiv:2002.01387). */
package org.randnla.sketch;
