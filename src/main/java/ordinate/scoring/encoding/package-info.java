/** How the cells of a raw table become features: levels, dates, gaps and interactions. Training and every scorer share it. Not API. */
package ordinate.scoring.encoding;
